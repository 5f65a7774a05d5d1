package cli

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/signwright/signwright/internal/testkit/testenv"
)

// seat is a program in a pseudo-terminal, and what has been shown there.
type seat struct {
	*running
	keyboard *os.File
}

// sitAt gives a command the terminal for each of its streams that is not set.
func sitAt(t *testing.T, command *exec.Cmd, env ...string) seat {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	keyboard, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	check(err)
	check(unix.IoctlSetPointerInt(int(keyboard.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(keyboard.Fd()), unix.TIOCGPTN)
	check(err)
	tty, err := os.OpenFile("/dev/pts/"+strconv.Itoa(number), os.O_RDWR|unix.O_NOCTTY, 0)
	check(err)
	defer tty.Close()

	if command.Stdin == nil {
		command.Stdin = tty
	}
	if command.Stdout == nil {
		command.Stdout = tty
	}
	command.Stderr, command.Env = tty, append([]string{"TERM=xterm"}, env...)
	command.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true, Ctty: 2}
	check(command.Start())
	s := seat{&running{ended: make(chan struct{}), cancel: func() { _ = command.Process.Kill() }}, keyboard}
	go func() {
		_, _ = io.Copy(s.running, keyboard) // until the program has closed the terminal
		_ = command.Wait()
		s.status = command.ProcessState.ExitCode()
		close(s.ended)
	}()
	t.Cleanup(func() { s.stop(); keyboard.Close() })
	return s
}

func (s seat) press(keys string) { _, _ = s.keyboard.WriteString(keys) }

func (s seat) end(t *testing.T) result {
	t.Helper()
	select {
	case <-s.ended:
	case <-time.After(time.Minute):
		t.Errorf("it goes on after:\n%s", s.output())
	}
	return s.stop()
}

func (s seat) echoes() bool {
	settings, err := unix.IoctlGetTermios(int(s.keyboard.Fd()), unix.TCGETS)
	return err == nil && settings.Lflag&unix.ECHO != 0
}

func (s seat) awaitPrompt(t *testing.T) {
	t.Helper()
	s.await(t, "(hidden")
	for limit := time.Now().Add(time.Minute); s.echoes(); time.Sleep(time.Millisecond) {
		if time.Now().After(limit) {
			t.Fatal("the prompt echoes")
		}
	}
}

func TestInATerminal(t *testing.T) {
	program, hook, secret := buildProgram(t), githubHook("/a", "x", "x"), "SIGNING_SECRET="+hookSecret
	piped := func(text string, args ...string) *exec.Cmd {
		command := exec.Command(program, args...)
		command.Stdin = strings.NewReader(text)
		return command
	}

	t.Run("colour", func(t *testing.T) {
		sitAt(t, piped(hook, "explain"), secret).end(t).want(t, 0, "\x1b[1;32mValid\x1b[0m")
		sitAt(t, piped(hook, "explain"), secret, "NO_COLOR=1").end(t).want(t, 0, "Valid").lacks(t, "\x1b[0m")
		sitAt(t, piped(hook, "explain"), secret, "TERM=dumb").end(t).want(t, 0, "Valid").lacks(t, "\x1b")
		var out strings.Builder
		command := piped(hook, "explain")
		command.Stdout = &out
		result{status: sitAt(t, command, secret).end(t).status, stdout: out.String()}.want(t, 0, "Valid").lacks(t, "\x1b")
	})
	t.Run("the prompt beside a pipe", func(t *testing.T) {
		s := sitAt(t, piped(hook, "verify"))
		s.awaitPrompt(t)
		s.press(hookSecret + "\r")
		if s.end(t).want(t, 0, "The signature matches").lacks(t, hookSecret); !s.echoes() {
			t.Error("typing stays hidden")
		}
	})
	t.Run("a typed request and then the prompt", func(t *testing.T) {
		s := sitAt(t, exec.Command(program, "verify"))
		s.await(t, "Ctrl-D")
		s.press(hook + "\x04")
		s.awaitPrompt(t)
		s.press(hookSecret + "\r")
		s.end(t).want(t, 0).lacks(t, hookSecret)
	})
	t.Run("Ctrl-C at the prompt", func(t *testing.T) {
		s := sitAt(t, piped(hook, "explain"))
		s.awaitPrompt(t)
		s.press("half\x03")
		if s.end(t).want(t, 130).lacks(t, "half"); !s.echoes() {
			t.Error("typing stays hidden")
		}
	})
	t.Run("progress", func(t *testing.T) {
		// No rule fits, so millions are tried.
		s := sitAt(t, piped("POST /a/b?c=1&d=2 HTTP/1.1\nHost: example.com\nX-Time: 1700000000\nX-Acme-Signature: "+hexMAC("k", "m")+"\n\ne=3&f=4", "discover"), secret)
		s.await(t, "Trying rules [")
		s.press("\x03")
		shown := s.end(t).stdout
		if !strings.Contains(shown[strings.LastIndex(shown, "Trying rules ["):], "\r\x1b[K") {
			t.Errorf("the bar is not wiped: %q", shown)
		}
	})
	t.Run("completion", func(t *testing.T) {
		const library = "/usr/share/bash-completion/bash_completion"
		bash := testenv.Need(t, "bash", "dh_bash-completion") // the program that comes with that library
		s := sitAt(t, exec.Command(bash, "--norc", "-i"), "PS1=ready>", "PATH="+filepath.Dir(program)+":"+os.Getenv("PATH"), "HOME="+t.TempDir())
		s.await(t, "ready>")
		s.press("source " + library + "; source <(signwright completion bash); PS1=set'>'\r")
		s.await(t, "set>")
		s.press("signwright veri\t--any\t--scheme lemon\t")
		s.await(t, "signwright verify --any-age --scheme lemon-squeezy")
	})
}
