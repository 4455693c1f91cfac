package results

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// A file or folder has a hidden name until it is whole. Beside it lies an empty lock file:
//
//	.fairtail-partial-RANDOM
//	.fairtail-partial-RANDOM.MACHINE.lock
//
// The writer holds a lock on that file, which the system releases however the process ends. So a later run can
// tell what a killed one has left. A process ID would not do, since it means nothing in another container.
const (
	partialPrefix  = ".fairtail-partial-"
	randomLength   = 10
	lockSuffix     = ".lock"
	replacedSuffix = "-replaced"

	// heartbeat is how often a lock file's time is renewed, for the machines that may not see its lock.
	heartbeat = time.Minute
	// tries is how often a step is tried that another process or goroutine can spoil.
	tries = 3
)

// claim is a hidden name that this process is writing to.
type claim struct {
	path     string
	lock     *flock.Flock // nil if the file system has no locks
	released chan struct{}
	// newParents are the folders above it that had to be made, innermost first.
	newParents []string
}

// claims are those of this process. Their lock is also held while one is committed, so [Abandon] cannot cut in.
var claims = struct {
	sync.Mutex
	open map[*claim]bool
}{open: make(map[*claim]bool)}

// thisMachine tells the machines apart that share a folder. On Linux it stands for the running
// kernel, which is what keeps the locks, and so it is the same in all containers.
var thisMachine = sync.OnceValue(func() string {
	id, err := os.ReadFile("/proc/sys/kernel/random/boot_id")
	if err != nil {
		host, _ := os.Hostname()
		id = []byte(host)
	}
	return fmt.Sprintf("%.6x", sha256.Sum256(id))
})

// newClaim returns a new hidden name inside a folder, and first clears that of what killed runs have left.
func newClaim(dir string, newParents []string) *claim {
	clearLeftovers(dir)

	claims.Lock()
	defer claims.Unlock()
	c := &claim{released: make(chan struct{}), newParents: newParents}
	for try := 0; try < tries && c.lock == nil; try++ {
		c.path = filepath.Join(dir, partialPrefix+rand.Text()[:randomLength])
		c.lock = createLock(c.path + "." + thisMachine() + lockSuffix)
	}
	if c.lock != nil {
		go c.beat()
	}
	claims.open[c] = true
	return c
}

// createLock makes a lock file and locks it. If it cannot, it leaves none, so that no run takes the writer for dead.
func createLock(path string) *flock.Flock {
	// NFS locks only a file that is open for writing.
	lock := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, _ := lock.TryLock()
	// Another run may have cleared the file between its making and its locking.
	if locked && exists(path) {
		return lock
	}
	removeLock(lock)
	return nil
}

// removeLock closes the file first, as Windows requires.
func removeLock(lock *flock.Flock) {
	_ = lock.Close()
	_ = os.Remove(lock.Path())
}

func (c *claim) beat() {
	for {
		select {
		case <-c.released:
			return
		case now := <-time.After(heartbeat):
			_ = os.Chtimes(c.lock.Path(), now, now)
		}
	}
}

// commit calls rename, which gives the file or folder its real name, and then ends the claim.
func (c *claim) commit(rename func() error) error {
	claims.Lock()
	defer claims.Unlock()
	if err := rename(); err != nil {
		return err
	}
	c.remove()
	return nil
}

// discard removes whatever has the hidden name, and ends the claim. It does nothing the second time.
func (c *claim) discard() {
	claims.Lock()
	defer claims.Unlock()
	c.remove()
}

// remove needs the lock of the claims to be held.
func (c *claim) remove() {
	if !claims.open[c] {
		return
	}
	delete(claims.open, c)
	close(c.released)
	removed := removeAll(c.path)
	switch {
	case c.lock == nil:
	case removed:
		removeLock(c.lock)
	default:
		_ = c.lock.Close() // The lock file stays, so that the next run tries again.
	}
	removeIfEmpty(c.newParents...)
}

// removeIfEmpty removes some folders in turn. That fails, as it should, for one that holds anything.
func removeIfEmpty(dirs ...string) {
	for _, dir := range dirs {
		_ = os.Remove(dir)
	}
}

// removeAll removes a file or a folder, even while files are still being added to it. It reports whether it could.
func removeAll(path string) bool {
	for range tries {
		if os.RemoveAll(path) == nil {
			return true
		}
	}
	return false
}

// Abandon removes all that this process has staged and not committed, while other goroutines may still write to it.
// The process must exit next, for from now on every attempt to stage or to commit waits for ever.
func Abandon() {
	claims.Lock()
	for c := range claims.open {
		c.remove()
		removeEmptyAttempt(filepath.Dir(c.path))
	}
}
