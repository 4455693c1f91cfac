# The speed workload in ns-2, with no statistics: ns drr.tcl DRR FLOWS PACKETS
lassign $argv discipline flowCount packetCount
set perSecond 11250.0

# Unused headers would make every packet costly to clear.
remove-all-packet-headers
add-packet-header IP Flags RTP
foreach {setting value} [list buckets_ $flowCount quantum_ 1000 blimit_ 2000000000 limit_ 2000000] {
    Queue/$discipline set $setting $value
}

set simulator [new Simulator]
set left [$simulator node]
set right [$simulator node]
$simulator simplex-link $left $right 100Mb 1ms $discipline

# DRR hashes the source address, so each flow needs one that lands in a bucket of its own.
set addressOf [dict create]
for {set address 10} {[dict size $addressOf] < $flowCount} {incr address} {
    dict set addressOf [expr {($address + ($address >> 8) + ~($address >> 4)) % $flowCount}] $address
}
dict for {bucket address} $addressOf {
    lassign [list [new Agent/UDP] [new Agent/Null]] sender receiver
    $simulator attach-agent $left $sender
    $simulator attach-agent $right $receiver
    $simulator connect $sender $receiver
    $sender set agent_addr_ $address
    # Bursts of no length are single packets with exponential gaps.
    set traffic [new Application/Traffic/Exponential]
    foreach {setting value} [list packetSize_ 1000 burst_time_ 0 rate_ 1e15 idle_time_ [expr {$flowCount / $perSecond}]] {
        $traffic set $setting $value
    }
    $traffic attach-agent $sender
    $simulator at 0 [list $traffic start]
}
$simulator at [expr {$packetCount / $perSecond}] {exit 0}
$simulator run
