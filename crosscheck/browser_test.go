package crosscheck

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// view opens the current folder's report. The test fails on any console message, exception or request for something else.
func view(t *testing.T) (evaluate func(script string) []string) {
	t.Helper()
	browser, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("FAIRTAIL_NO_SKIP") == "" {
		t.Skip("install Chromium to run this test")
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	path, _ := filepath.Abs("report.html")
	page := (&url.URL{Scheme: "file", Path: path}).String()
	var lock sync.Mutex
	var faults []string
	opened := false
	err = chromedp.Listen(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch e := event.(type) {
		case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown:
			faults = append(faults, fmt.Sprintf("%+v", e))
		case *log.EventEntryAdded:
			faults = append(faults, e.Entry.Text)
		case *network.EventRequestWillBeSent:
			if opened = opened || e.Request.URL == page; e.Request.URL != page && !strings.HasPrefix(e.Request.URL, "data:") {
				faults = append(faults, "a request for "+e.Request.URL)
			}
		}
	})
	t.Cleanup(func() {
		lock.Lock()
		defer lock.Unlock()
		if len(faults) > 0 || !opened {
			t.Errorf("%q; the page's own request was seen: %v", faults, opened)
		}
	})
	if err := errors.Join(err, chromedp.Do(ctx, chromedp.Navigate(page))); err != nil {
		t.Fatal(err)
	}
	return func(script string) []string {
		t.Helper()
		values, err := chromedp.Run(ctx, chromedp.Evaluate[[]string](`{const all = query => [...document.querySelectorAll(query)]; `+script+"}"))
		if err != nil {
			t.Fatal(err)
		}
		return values
	}
}

func TestReportsHaveTheirFigures(t *testing.T) {
	const examples = "../examples/"
	for command, want := range map[string]string{
		"demo": "web-backlog web-delay video-0-7-web-0-3-web-backlog",
		"replay " + examples + "video-and-web.yaml --duration 2min":                                  "lateness link-backlog web-backlog web-delay web-fit web-backlog-over-time web-input-over-time",
		"replay " + examples + "loopback.pcap --buffer 30kB --scheduler wfq,fifo":                    "loss link-delay",
		"fit " + examples + "clip.csv --load 0.7,0.9":                                                "clip-fit clip-loads clip-size-tail clip-size-hill clip-whittle",
		"predict " + examples + "papers/long-tail-1.yaml":                                            "source-predicted",
		"capacity " + examples + "papers/region-1.yaml":                                              "region",
		"sweep " + examples + "video-and-web.yaml --duration 20s --vary link.load=0.5,0.9 --seeds 2": "web-backlog-by-link-load web-backlog",
	} {
		t.Run(strings.Fields(command)[0], func(t *testing.T) {
			fairtail(t, "", strings.Fields(command)...)
			evaluate := view(t)
			drawn := evaluate(`all("figure").filter(f => f.querySelectorAll("svg path").length > 5).map(f => f.id)`)
			for _, id := range strings.Fields(want) {
				if !slices.Contains(drawn, "figure-"+id) {
					t.Errorf("no %s among %q", id, drawn)
				}
			}
			if odd := evaluate(`document.documentElement.outerHTML.match(/.{0,40}(NaN|Inf\b|%!).{0,40}/g) ?? []`); len(odd) > 0 || len(evaluate(`all("#findings li").map(String)`)) == 0 {
				t.Errorf("no findings, or %q", odd)
			}
		})
	}
}

func TestNamesStayTextAndTheTableSorts(t *testing.T) {
	names := []string{"</svg><script>console.log(1)</script>", "=1+1", "\x1b[31mred", "<img src=x.png>"}
	list := "time,flow,bytes\n"
	for i := range 80 {
		list += fmt.Sprintf("%d,%s,%d\n", i, names[i%4], []int{900, 10000, 80, 2000}[i%4])
	}
	fairtail(t, list, "replay", "-")
	evaluate := view(t)
	got := evaluate(`all("th button").find(b => b.textContent == "mean rate").click();
		[...all("tbody")[0].rows].filter(row => row.cells[1].textContent == "WFQ").map(row => row.cells[0].textContent)`)
	if want := []string{"all flows", names[1], names[3], names[0], `\x1b[31mred`}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if elements := evaluate(`all("script, img").map(e => e.tagName)`); len(elements) != 1 {
		t.Errorf("%q", elements)
	}
}

func TestAReportOfManyFlowsStaysSmall(t *testing.T) {
	var list strings.Builder
	list.WriteString("time,flow,bytes\n")
	for i := range 300_000 {
		fmt.Fprintf(&list, "%g,f%d,%d\n", float64(i)/1000, []int{i % 100_000, i % 64, i % 100_000, i % 100_000, i % 64, i % 100_000, i % 100_000}[i%7], 40+i*i%1400)
	}
	fairtail(t, list.String(), "replay", "-", "--track", "200", "--scheduler", "wfq,drr,fifo")
	if info, err := os.Stat("report.html"); err != nil || info.Size() > 5e6 {
		t.Errorf("%v, %v", info.Size(), err)
	}
	if rows := view(t)(`[...all("tbody")[0].rows].map(String)`); len(rows) < 500 {
		t.Errorf("%d rows", len(rows))
	}
}
