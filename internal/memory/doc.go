// Package memory keeps a process's work within a limit, since Go cannot recover from an allocation that fails.
//
// A [Guard] holds the limit, and travels in a context. Work is done as a job, by [Run], and is checked in three ways:
//
//   - [Expect] refuses a job at once, if what it is known to need is too much.
//   - [Reserve] comes before a large allocation, which could pass the limit in a single step.
//   - The guard looks at the heap many times a second, and cancels a job that has grown too large in small steps.
//
// Each of them ends the job with an [*Error], which names the largest [Need] that the job has told of.
// Only memory that is still reachable counts, so garbage is collected before a job is stopped.
//
// Without a guard in the context nothing is checked. The package changes no setting of the runtime.
package memory
