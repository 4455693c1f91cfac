package capture

// Drops are the packets that a file says were on the link, but were not captured.
type Drops struct {
	Packets int64
	// FirstBefore is the number, from 1, of the first record that follows a loss.
	// It is 0 if the file gives only totals.
	FirstBefore int64
}

// maxDrops is above any true count. Writers that do not know the count set all of its bits.
const maxDrops = 1 << 40

// add counts the packets that were lost just before a record.
func (d *Drops) add(packets uint64, record int64) {
	if packets == 0 || packets > maxDrops {
		return
	}
	d.Packets += int64(packets)
	if d.FirstBefore == 0 {
		d.FirstBefore = record
	}
}

// The body of pcapng's interface statistics block. It starts with the number of the interface.
const (
	statisticsOptionsAt = 12

	optionInterfaceDrops = 5 // isb_ifdrop
	optionSystemDrops    = 7 // isb_osdrop
)

// statistics reads an interface statistics block. A damaged one is passed over, since no packet depends on it.
func (r *pcapngReader) statistics(body []byte) {
	if len(body) < statisticsOptionsAt {
		return
	}
	device, err := r.device(r.order.uint32(body))
	if err != nil {
		return
	}
	var total Drops
	for code, value := range r.order.options(body[statisticsOptionsAt:]) {
		if (code == optionInterfaceDrops || code == optionSystemDrops) && len(value) == 8 {
			total.add(r.order.uint64(value), 0)
		}
	}
	// The totals run from the start of the capture, so a later block includes the earlier ones.
	device.totalDrops = max(device.totalDrops, total.Packets)
}

// sectionDrops returns the drops of the current section, added to those of the sections before it.
func (r *pcapngReader) sectionDrops() Drops {
	all := r.facts.Drops
	for i := range r.interfaces {
		device := &r.interfaces[i]
		// The statistics and the packets' own counts tell of the same losses.
		all.Packets += max(device.totalDrops, device.drops.Packets)
		if first := device.drops.FirstBefore; first > 0 && (all.FirstBefore == 0 || first < all.FirstBefore) {
			all.FirstBefore = first
		}
	}
	return all
}
