package cli

import (
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/signwright/signwright/internal/testkit/testenv"
)

func TestServeBuildsServesAndShutsDown(t *testing.T) {
	testenv.Slow(t)
	server := call{}.start(t, "-addr", "127.0.0.1:0")
	response, err := http.Get(server.url(t) + "onepagecrm/")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	// The start of the signature in OnePageCRM's documentation.
	if page, _ := io.ReadAll(response.Body); !strings.Contains(string(page), "85b1bbf781") {
		t.Errorf("the page (%s) does not show the worked example", response.Status)
	}
	server.stop().want(t, 0, "Signwright is at http://127.0.0.1:")
}

func TestServeSaysWhatToMend(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	addr, dir := taken.Addr().String(), t.TempDir()
	// Go's flag package took each of these spellings.
	for _, args := range [][]string{{"-addr", addr}, {"-addr=" + addr}, {"--addr", addr}, {"serve", "-addr", addr}, {"-dir", dir, "--addr=" + addr}} {
		call{}.run(t, args...).want(t, 1, "choose another address with --addr")
	}
	call{}.run(t, "-addr", "127.0.0.1:0", "-dir", dir).want(t, 1, "make dist")
}
