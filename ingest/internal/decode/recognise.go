package decode

import (
	"slices"

	"github.com/google/gopacket/layers"
)

// Tunnel names the tunnel that the packet carries, such as "VXLAN" or "ESP", or returns "".
func (h *Headers) Tunnel(data []byte) string {
	if !h.IsIP() {
		return ""
	}
	switch h.Protocol {
	case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		return "IP-in-IP"
	case layers.IPProtocolGRE:
		return "GRE"
	case layers.IPProtocolESP:
		return "ESP"
	case layers.IPProtocolUDP:
		at := int(h.TransportAt) + udpHeaderSize
		if h.Fragment == LaterFragment || at >= len(data) || h.SourcePort < 1024 {
			return ""
		}
		switch h.DestinationPort {
		case portVXLAN, portLinuxVXLAN:
			return "VXLAN"
		case portGTPU:
			return "GTP-U"
		}
	}
	return ""
}

// Opens reports whether [Headers.Unwrap] can open the tunnels that [Headers.Tunnel] gives this name.
func Opens(name string) bool {
	return slices.Contains([]string{"IP-in-IP", "GRE", "VXLAN", "GTP-U"}, name)
}
