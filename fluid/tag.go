package fluid

// Tolerance decides ties. Two events count as simultaneous, and two finish tags as equal, if the service between them
// is at most this fraction of the bytes that have arrived in the link's current busy period. It is some hundreds of
// times the rounding error, and less than a nanosecond until the link has been busy for hours without a break.
const Tolerance = 1e-13

// Tag is a point in virtual time.
//
// Virtual time V is the service that GPS has given for each unit of weight: dV/dt = c/Σφ, where c is the link's rate
// and the sum is over the backlogged flows. The largest weight is scaled to 1, so V counts the bytes served to a flow
// of that weight. A packet's start tag is the V at which GPS begins to serve it, and its finish tag is the V at which
// it leaves. Both are known as soon as it arrives, although the real times depend on later arrivals.
//
// A Tag carries about 32 digits. With weights 1e12 apart, the light flow's first packet takes virtual time to 1e15,
// where a float64 can no longer tell the heavy flow's bytes apart.
type Tag struct{ doubleDouble }

// Add returns t + x.
func (t Tag) Add(x float64) Tag { return Tag{t.add(x)} }

// Sub returns t − u.
func (t Tag) Sub(u Tag) float64 { return t.sub(u.doubleDouble) }

// doubleDouble is the number high + low. It is a sum that keeps its rounding errors in the second word (Dekker, "A
// floating-point technique for extending the available precision").
type doubleDouble struct{ high, low float64 }

func (d doubleDouble) add(x float64) doubleDouble {
	sum := d.high + x
	part := sum - d.high                                // what the rounded sum holds of x
	low := (d.high - (sum - part)) + (x - part) + d.low // what it lacks of each term
	high := sum + low
	return doubleDouble{high, low - (high - sum)}
}

func (d doubleDouble) sub(e doubleDouble) float64 { return (d.high - e.high) + (d.low - e.low) }
