package decode

import (
	"math"

	"github.com/google/gopacket/layers"
)

// protocolL2TP is version 3 of L2TP, directly in IP. gopacket has no name for it.
const protocolL2TP = 115

// findTunnel returns the tunnel that the packet carries, and the offset of the tunnel's header.
func (h *Headers) findTunnel(data []byte) (kind tunnel, at int) {
	at = int(h.TransportAt)
	switch h.Protocol {
	case layers.IPProtocolUDP:
		return h.udpTunnel(data), at + udpHeaderSize
	case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		return tunnelIP, at
	case layers.IPProtocolGRE:
		if h.Fragment != LaterFragment && isERSPAN(field(data, at, greHeaderSize)) {
			return tunnelERSPAN, at
		}
		return tunnelGRE, at
	case layers.IPProtocolEtherIP:
		return tunnelEtherIP, at
	case layers.IPProtocolMPLSInIP:
		return tunnelMPLS, at
	case layers.IPProtocolESP:
		return tunnelESP, at
	case protocolL2TP:
		return tunnelL2TP, at
	default:
		return noTunnel, at
	}
}

const (
	// signatureSize is how many bytes of a payload are needed to tell a tunnel from other traffic.
	signatureSize = 8
	// firstUserPort is the first port above those of the well-known services (RFC 6335).
	firstUserPort = 1024
	// unknownSize stands for the size of a payload that the IP header does not give.
	unknownSize = math.MaxInt32
)

// tunnelAtPort returns the tunnel that listens at a UDP port, and whether its replies come from that port.
// In the other tunnels, both ends send to it.
func tunnelAtPort(port uint16) (kind tunnel, replies bool) {
	switch port {
	case 1194:
		return tunnelOpenVPN, true
	case 1701:
		return tunnelL2TP, true
	case 2152:
		return tunnelGTP, true
	case 3544:
		return tunnelTeredo, true
	case 4500: // Replies to a translated port come from it too, but nothing in them shows that they are ESP.
		return tunnelESP, false
	case 4754:
		return tunnelGRE, false
	case 4789, 8472: // Linux chose the second before the standard had one.
		return tunnelVXLAN, false
	case 4790:
		return tunnelGPE, false
	case 5247:
		return tunnelCAPWAP, true
	case 6081:
		return tunnelGeneve, false
	case 6635:
		return tunnelMPLS, false
	case 37008:
		return tunnelTZSP, false
	case 51820:
		return tunnelWireGuard, true
	default:
		return noTunnel, false
	}
}

// udpTunnel returns the tunnel in a UDP packet. A port alone proves little, because any client may be given it.
// So the payload must look like the tunnel too, unless it was not captured.
func (h *Headers) udpTunnel(data []byte) tunnel {
	if !h.HasPorts {
		return noTunnel
	}
	payload, size := h.udpPayload(data)
	if size < signatureSize {
		return noTunnel
	}
	byDestination, _ := tunnelAtPort(h.DestinationPort)
	// A well-known service that sends to a tunnel's port is most likely answering a client.
	likely := h.SourcePort >= firstUserPort
	if len(payload) < signatureSize {
		if likely {
			return byDestination
		}
		return noTunnel
	}
	if byDestination != noTunnel && byDestination.starts(payload, size, likely) {
		return byDestination
	}
	bySource, replies := tunnelAtPort(h.SourcePort)
	switch {
	case replies && bySource.starts(payload, size, false):
		return bySource
	case isTeredoOnAnyPort(payload, size):
		return tunnelTeredo
	case isWireGuardOnAnyPort(payload, size):
		return tunnelWireGuard
	default:
		return noTunnel
	}
}

// udpPayload returns what was captured of the payload, and its whole size.
func (h *Headers) udpPayload(data []byte) (payload []byte, size int) {
	if h.Fragment == LaterFragment {
		return nil, unknownSize
	}
	at := int(h.TransportAt) + udpHeaderSize
	size = unknownSize
	if h.Length > 0 && h.Fragment == Whole {
		size = int(h.NetworkAt+h.Length) - at
	}
	data = h.withoutTrailer(data)
	return data[min(at, len(data)):], size
}

// starts reports whether a payload of the given size starts as the tunnel's do.
// Some tunnels can start with almost any bytes. They are believed only if the ports make them likely.
func (t tunnel) starts(payload []byte, size int, likely bool) bool {
	switch t {
	case tunnelVXLAN:
		return isVXLAN(payload)
	case tunnelGPE:
		return isGPE(payload)
	case tunnelGeneve:
		return isGeneve(payload)
	case tunnelGTP:
		return isGTP(payload)
	case tunnelTZSP:
		return isTZSP(payload)
	case tunnelCAPWAP:
		return isCAPWAP(payload)
	case tunnelTeredo:
		isCut := len(payload) < min(size, ipv6HeaderSize)
		return teredoHeader(payload, size) != nil || isCut && likely
	case tunnelGRE:
		return isCommonEtherType(layers.EthernetType(be16(payload[greTypeAt:])))
	case tunnelL2TP:
		return isL2TP(payload)
	case tunnelWireGuard:
		return le32(payload) == wireGuardData
	case tunnelOpenVPN:
		return isOpenVPN(payload)
	case tunnelESP: // RFC 3948 marks the key exchange on the same port with four zero bytes.
		return likely && be32(payload) != 0
	default:
		return likely
	}
}

// isL2TP knows a data message of version 2 or 3 (RFC 2661 and 3931) by its first 16 bits.
func isL2TP(payload []byte) bool {
	const optionalFlags = 0x4b00 // length, sequence, offset and priority
	version := be16(payload) &^ optionalFlags
	return version == 2 || version == 3
}

// isOpenVPN knows a data packet by its first 5 bits, and by the small id of a peer that follows them.
func isOpenVPN(payload []byte) bool {
	const dataVersion2 = 9
	return payload[0]>>3 == dataVersion2 && payload[1] == 0
}

// A data message of WireGuard has a type, a receiver and a counter of 64 bits, all little-endian.
const (
	wireGuardData          = 4
	wireGuardReceiverAt    = 4
	wireGuardCounterHighAt = 12
	wireGuardHeaderSize    = 16

	// What follows is padded to whole blocks, except in a packet that fills the MTU.
	wireGuardBlockSize = 16
	leastMTU           = 1280
)

// isWireGuardOnAnyPort asks for more signs than the type, since WireGuard's usual port is only a habit.
func isWireGuardOnAnyPort(payload []byte, size int) bool {
	return le32(payload) == wireGuardData && len(payload) >= wireGuardHeaderSize &&
		le32(payload[wireGuardReceiverAt:]) != 0 && le32(payload[wireGuardCounterHighAt:]) == 0 &&
		size > wireGuardHeaderSize && (size%wireGuardBlockSize == 0 || size >= leastMTU)
}
