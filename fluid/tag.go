package fluid

// Tag is a point in virtual time, in bytes served to a flow of the largest weight.
//
// It carries about 32 digits. With weights 1e12 apart, the light flow's first
// packet takes virtual time to 1e15, where a float64 can no longer tell the
// heavy flow's bytes apart.
type Tag struct{ wide }

// Add returns t + x.
func (t Tag) Add(x float64) Tag { return Tag{t.add(x)} }

// Sub returns t − u.
func (t Tag) Sub(u Tag) float64 { return t.sub(u.wide) }

// wide is a sum that keeps its rounding errors in a second word (Dekker, "A
// floating-point technique for extending the available precision").
type wide struct{ high, low float64 }

func (w wide) add(x float64) wide {
	sum := w.high + x
	part := sum - w.high
	low := (w.high - (sum - part)) + (x - part) + w.low
	high := sum + low
	return wide{high, low - (high - sum)}
}

func (w wide) sub(v wide) float64 { return (w.high - v.high) + (w.low - v.low) }
