package main

// The two packets of 600 B both go first under "shortest". Under WFQ only one does, because the second has the finish
// tag 1200. GPS gives the large packet half of the link until it has left.
func Example() {
	main()
	// Output:
	// shortest: the large packet leaves after 2.2 s
	// wfq: the large packet leaves after 1.6 s
	// gps: the large packet leaves after 2.0 s
}
