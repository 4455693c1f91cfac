// Package overflow gives the loss and overflow of a large buffer that independent on/off sources share, where the
// sources' active periods are heavy-tailed. It follows two papers of Jelenković and Momčilović: "Capacity Regions for
// Network Multiplexers with Heavy-Tailed Fluid On-Off Sources", and for [UnderGPS] "Finite buffer queue with
// generalized processor sharing and heavy-tailed input processes".
//
// With such sources, a large buffer overflows in one typical way. A few sources stay active for a very long time,
// which is called stuck here, while all others send at their mean rate. So each formula is the chance that enough
// sources are stuck for long enough to fill the buffer. Lighter traffic only takes its mean rate off the link's.
//
//   - [Alone] and [Unlimited] are for one source.
//   - [UnderGPS] is for one source among other flows.
//   - [Estimate] is for any number of sources in one buffer. [Crowd] and [Noisy] tell where it is out of its range.
//   - [Lower] and [Upper] are bounds that hold at any size of the buffer.
//   - [Multiplexer.Region] finds how many sources a link can carry.
//
// In the formulas, the link has the rate c and the buffer B. A source has the peak rate r, the activity p and the
// mean rate ρ = p·r. τʳ is the residual of its active period, which is what remains of it from a random instant on.
// Rates and sizes may be in any units that fit the periods.
package overflow
