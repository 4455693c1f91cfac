package decode

import "github.com/google/gopacket/layers"

// shimSet says which shims a frame has. A shim is a header between the link's and the network's, such as a VLAN tag.
type shimSet uint16

const (
	shimLLC shimSet = 1 << iota
	shimVLAN
	shimQinQ
	shimOldQinQ
	shimVNTag
	shimETag
	shimPBB
	shimFabricPath
	shimEthernet
	shimPPP
	shimPPPoE
	shimMPLSUnicast
	shimMPLSMulticast
	shimLabels // MPLS, also where no EtherType announces it
)

// shimOf returns the shim that an EtherType announces, or 0. A length in its place announces LLC.
func shimOf(kind layers.EthernetType) shimSet {
	switch kind {
	case layers.EthernetTypeDot1Q:
		return shimVLAN
	case layers.EthernetTypeQinQ:
		return shimQinQ
	case EtherTypeOldQinQ:
		return shimOldQinQ
	case etherTypeVNTag:
		return shimVNTag
	case etherTypeETag:
		return shimETag
	case etherTypePBB:
		return shimPBB
	case etherTypeFabricPath:
		return shimFabricPath
	case layers.EthernetTypeTransparentEthernetBridging:
		return shimEthernet
	case layers.EthernetTypePPP:
		return shimPPP
	case layers.EthernetTypePPPoESession:
		return shimPPPoE
	case layers.EthernetTypeMPLSUnicast:
		return shimMPLSUnicast
	case layers.EthernetTypeMPLSMulticast:
		return shimMPLSMulticast
	}
	if kind <= MaxEthernetLength {
		return shimLLC
	}
	return 0
}

// HasShim reports whether the EtherType announces a tag or a like header, and the frame has one.
func (l *Link) HasShim(kind layers.EthernetType) bool { return l.shims&shimOf(kind) != 0 }
