package sha

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding"
	"hash"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/signwright/signwright/internal/testkit/testenv"
)

func TestAgreesWithTheStandardLibrary(t *testing.T) {
	if runtime.GOARCH != "wasm" {
		runAsWebAssembly(t)
		return
	}
	t.Run("SHA-1", func(t *testing.T) { agree(t, New1, sha1.New) })
	t.Run("SHA-256", func(t *testing.T) { agree(t, New256, sha256.New) })
	t.Run("another hash", func(t *testing.T) { agree(t, sha512.New, sha512.New) })
}

func agree(t *testing.T, own, standard func() hash.Hash) {
	content := make([]byte, 300)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	ours := own()
	for length := range len(content) {
		message := content[:length]
		whole := standard()
		whole.Write(message)
		want := whole.Sum(nil)
		for _, size := range []int{1, 7, 63, 64, 65, 300} {
			ours.Reset()
			for piece := range slices.Chunk(message, size) {
				ours.Write(piece)
				ours.Sum(nil) // must leave the state as it is
				saved, _ := ours.(encoding.BinaryAppender).AppendBinary(nil)
				ours = own()
				if err := ours.(encoding.BinaryUnmarshaler).UnmarshalBinary(saved); err != nil {
					t.Fatal(err)
				}
			}
			if got := ours.Sum(nil); !bytes.Equal(got, want) {
				t.Fatalf("%d bytes in pieces of %d: got %x, want %x", length, size, got, want)
			}
		}
		mac, right := NewHMAC(own, message), hmac.New(standard, message)
		for use := range 3 { // from the second on, it starts from a saved state
			mac.Write(content[length:])
			mac.Sum(nil)
			right.Write(content[length:])
			if !bytes.Equal(mac.Sum(nil), right.Sum(nil)) {
				t.Fatalf("HMAC with a key of %d bytes differs at use %d", length, use)
			}
			mac.Reset()
			right.Reset()
		}
	}
}

func runAsWebAssembly(t *testing.T) {
	testenv.Need(t, "node")
	goroot, err := exec.CommandContext(t.Context(), "go", "env", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	runner := filepath.Join(strings.TrimSpace(string(goroot)), "lib", "wasm", "wasm_exec_node.js")
	// Go's runner passes on the whole environment, and has room for little of it.
	cmd := exec.CommandContext(t.Context(), "go", "test", "-count=1", "-exec", `sh -c 'exec env -i PATH="$PATH" node "$0" "$@"' '`+runner+`'`, ".")
	cmd.Env = append(cmd.Environ(), "GOOS=js", "GOARCH=wasm")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}
