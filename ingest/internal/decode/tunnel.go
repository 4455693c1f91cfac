package decode

import "slices"

// maxNesting is how many tunnels within tunnels are opened.
const maxNesting = 8

// tunnel is a way to carry packets in an IP packet.
type tunnel uint8

const (
	noTunnel tunnel = iota
	tunnelIP
	tunnelGRE
	tunnelERSPAN
	tunnelEtherIP
	tunnelMPLS
	tunnelVXLAN
	tunnelGPE
	tunnelGeneve
	tunnelGTP
	tunnelTZSP
	tunnelTeredo
	tunnelCAPWAP

	// These are only named, and never opened.
	tunnelESP
	tunnelL2TP
	tunnelWireGuard
	tunnelOpenVPN

	firstClosedTunnel = tunnelESP
)

var tunnelNames = [...]string{
	tunnelIP:        "IP-in-IP",
	tunnelGRE:       "GRE",
	tunnelERSPAN:    "ERSPAN",
	tunnelEtherIP:   "EtherIP",
	tunnelMPLS:      "MPLS-in-IP",
	tunnelVXLAN:     "VXLAN",
	tunnelGPE:       "VXLAN-GPE",
	tunnelGeneve:    "Geneve",
	tunnelGTP:       "GTP-U",
	tunnelTZSP:      "TZSP",
	tunnelTeredo:    "Teredo",
	tunnelCAPWAP:    "CAPWAP",
	tunnelESP:       "ESP",
	tunnelL2TP:      "L2TP",
	tunnelWireGuard: "WireGuard",
	tunnelOpenVPN:   "OpenVPN",
}

// Tunnel names the tunnel that the packet carries, such as "VXLAN" or "ESP", or returns "".
// After [Headers.Unwrap], that is a tunnel which stayed closed.
func (h *Headers) Tunnel(data []byte) string {
	kind, _ := h.findTunnel(data)
	return tunnelNames[kind]
}

// Opens reports whether [Headers.Unwrap] can open the tunnels that [Headers.Tunnel] gives this name.
func Opens(name string) bool {
	return slices.Contains(tunnelNames[noTunnel+1:firstClosedTunnel], name)
}

// Unwrap replaces the headers of a tunnel with those of the innermost IP packet in it.
// The VLAN tags remain those of the link.
func (h *Headers) Unwrap(data []byte) {
	for h.nesting < maxNesting {
		kind, at := h.findTunnel(data)
		data = h.withoutTrailer(data)
		if kind == noTunnel || h.Fragment == LaterFragment || len(data) < at+signatureSize {
			return
		}
		inner := Headers{nesting: h.nesting + 1}
		inner.open(kind, data, at)
		if !inner.IsIP() {
			return
		}
		inner.Link = h.Link
		inner.Tags = h.Tags
		inner.VLAN = h.VLAN
		*h = inner
	}
}

// withoutTrailer cuts off what follows the IP packet, such as the link's padding.
func (h *Headers) withoutTrailer(data []byte) []byte {
	if h.Length == 0 {
		return data
	}
	return data[:min(int(h.NetworkAt+h.Length), len(data))]
}

// open reads a tunnel's header and what it carries. At least signatureSize bytes of it were captured.
func (h *Headers) open(kind tunnel, data []byte, at int) {
	switch kind {
	case tunnelIP:
		h.ip(data, at)
	case tunnelGRE, tunnelERSPAN:
		h.gre(data, at)
	case tunnelEtherIP:
		h.etherIP(data, at)
	case tunnelMPLS:
		h.mpls(data, at)
	case tunnelVXLAN:
		h.ethernet(data, at+vxlanHeaderSize)
	case tunnelGPE:
		h.gpe(data, at)
	case tunnelGeneve:
		h.geneve(data, at)
	case tunnelGTP:
		h.gtp(data, at)
	case tunnelTZSP:
		h.tzsp(data, at)
	case tunnelTeredo:
		h.ip(data, at+teredoPacketAt(data[at:]))
	case tunnelCAPWAP:
		h.capwap(data, at)
	}
}
