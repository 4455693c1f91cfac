package filter

import "github.com/google/gopacket/layers"

// IANA's list gives most services both a TCP port and a UDP port. tcpdump goes by its system's list, in which a service
// has only the protocols that it uses. So the common services are given here as Debian lists them.
var (
	tcpServices = map[string]uint16{
		"ftp-data": 20, "ftp": 21, "ssh": 22, "telnet": 23, "smtp": 25, "mail": 25, "whois": 43, "gopher": 70,
		"finger": 79, "http": 80, "www": 80, "pop3": 110, "auth": 113, "ident": 113, "nntp": 119, "epmap": 135,
		"netbios-ssn": 139, "imap": 143, "imap2": 143, "bgp": 179, "microsoft-ds": 445, "submissions": 465,
		"smtps": 465, "ssmtp": 465, "exec": 512, "login": 513, "shell": 514, "printer": 515, "afpovertcp": 548,
		"nntps": 563, "submission": 587, "ipp": 631, "kerberos-adm": 749, "rsync": 873, "ftps-data": 989, "ftps": 990,
		"telnets": 992, "imaps": 993, "pop3s": 995, "socks": 1080, "ms-sql-s": 1433, "cisco-sccp": 2000,
		"iscsi-target": 3260, "mysql": 3306, "ms-wbt-server": 3389, "svn": 3690, "xmpp-client": 5222,
		"xmpp-server": 5269, "postgresql": 5432, "postgres": 5432, "nrpe": 5666, "amqps": 5671, "x11": 6000,
		"redis": 6379, "syslog-tls": 6514, "ircd": 6667, "ircs-u": 6697, "http-alt": 8080, "webcache": 8080,
		"puppet": 8140, "git": 9418, "zabbix-agent": 10050, "zabbix-trapper": 10051, "nbd": 10809,
	}
	udpServices = map[string]uint16{
		"bootps": 67, "bootpc": 68, "tftp": 69, "ntp": 123, "netbios-ns": 137, "netbios-dgm": 138, "xdmcp": 177,
		"ptp-event": 319, "ptp-general": 320, "isakmp": 500, "biff": 512, "who": 513, "talk": 517,
		"ntalk": 518, "route": 520, "router": 520, "dhcpv6-client": 546, "dhcpv6-server": 547, "asf-rmcp": 623,
		"ms-sql-m": 1434, "l2f": 1701, "l2tp": 1701, "ipsec-nat-t": 4500, "iax": 4569, "mdns": 5353, "babel": 6696,
	}
	servicesOfBoth = map[string]uint16{
		"echo": 7, "discard": 9, "daytime": 13, "chargen": 19, "time": 37, "tacacs": 49, "domain": 53, "kerberos": 88,
		"sunrpc": 111, "portmapper": 111, "snmp": 161, "snmp-trap": 162, "snmptrap": 162, "ldap": 389, "https": 443,
		"kpasswd": 464, "syslog": 514, "rtsp": 554, "ldaps": 636, "ldp": 646, "domain-s": 853, "openvpn": 1194,
		"radius": 1812, "radius-acct": 1813, "nfs": 2049, "sip": 5060, "sip-tls": 5061,
	}
)

// lookUpService finds a name among the common services, and else in gopacket's copy of IANA's list.
// It never asks the system, so that a filter means the same on every machine.
func lookUpService(name string) (port, bool) {
	if number, ok := tcpServices[name]; ok {
		return port{number: number, protocol: "tcp"}, true
	}
	if number, ok := udpServices[name]; ok {
		return port{number: number, protocol: "udp"}, true
	}
	if number, ok := servicesOfBoth[name]; ok {
		return port{number: number}, true
	}
	if !isName(name) {
		return port{}, false
	}
	tcp, inTCP := lowestPort(layers.TCPPortNames, name)
	udp, inUDP := lowestPort(layers.UDPPortNames, name)
	switch {
	case inTCP && inUDP && tcp == udp:
		return port{number: tcp}, true
	case inTCP:
		return port{number: tcp, protocol: "tcp"}, true
	default:
		return port{number: udp, protocol: "udp"}, inUDP
	}
}

// lowestPort returns the first of the ports that have the name.
func lowestPort[Port ~uint16](names map[Port]string, name string) (lowest uint16, found bool) {
	for number, known := range names {
		if known == name && (!found || uint16(number) < lowest) {
			lowest, found = uint16(number), true
		}
	}
	return lowest, found
}
