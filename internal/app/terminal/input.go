package terminal

import (
	"context"
	"errors"
	"io"
	"os"
	"runtime"

	"golang.org/x/term"
)

// ErrNobody means that there is no terminal at which to ask.
var ErrNobody = errors.New("there is no terminal")

// AskHidden reads a line that is not shown as it is typed. It reads the terminal itself, as standard input may hold a request.
func (w *Writer) AskHidden(ctx context.Context, question string) (string, error) {
	if !w.IsTerminal() {
		return "", ErrNobody
	}
	name := "/dev/tty"
	if runtime.GOOS == "windows" {
		name = "CONIN$"
	}
	keyboard, err := os.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		return "", ErrNobody
	}
	defer keyboard.Close()
	fd := int(keyboard.Fd())
	before, err := term.GetState(fd)
	if err != nil {
		return "", ErrNobody
	}
	defer func() {
		_ = term.Restore(fd, before) // after Ctrl-C, typing would stay hidden
		w.Line()
	}()
	_, _ = io.WriteString(w.out, w.render([]Span{Strong.Text(question), Pad(1)}))
	answer, err := Await(ctx, func() ([]byte, error) { return term.ReadPassword(fd) })
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(answer), err
}

// IsKeyboard reports whether reading means waiting for a person.
func IsKeyboard(in io.Reader) bool {
	file, ok := in.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// Await gives up on a read that cannot be interrupted, once ctx ends.
func Await(ctx context.Context, read func() ([]byte, error)) ([]byte, error) {
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		data, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return data, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
