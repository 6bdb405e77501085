package datasets

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// file is a script or an archive.
type file struct {
	path   string
	folder string // that holds it, unless the user named that folder or the file
}

// finder lists the files that the user's paths stand for.
type finder struct {
	files  []file
	faults []error
}

func (f *finder) take(ctx context.Context, path string) error {
	info, err := os.Stat(path)
	if list, isList := strings.CutPrefix(path, "@"); isList && err != nil {
		return f.takeList(ctx, list)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if !info.IsDir() && kindOf(path) == unreadFile {
		return fmt.Errorf("%s: %w", path, errUnreadFormat)
	}
	f.find(ctx, path, "", map[string]bool{})
	return nil
}

// takeList takes the path on each line of a file. A relative one is looked for beside the list, and then in the working folder.
func (f *finder) takeList(ctx context.Context, list string) error {
	text, err := readList(ctx, list)
	if err != nil {
		return smtlib.InFile(list, err)
	}
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n") {
		path := strings.TrimSpace(line)
		if path == "" || path[0] == '#' {
			continue
		}
		if beside := filepath.Join(filepath.Dir(list), path); !filepath.IsAbs(path) && exists(beside) {
			path = beside
		}
		if !exists(path) {
			return fmt.Errorf("%s:%d: there is no file or folder %.200q; a list has one path on each line", list, i+1, path)
		}
		if err := f.take(ctx, path); err != nil {
			return fmt.Errorf("%s:%d: %w", list, i+1, err)
		}
	}
	return nil
}

func readList(ctx context.Context, list string) (string, error) {
	file, err := openText(ctx, list)
	if err != nil {
		return "", err
	}
	defer file.Close()
	text, err := io.ReadAll(file)
	if errors.Is(err, context.DeadlineExceeded) {
		return "", errors.New("the time for reading ran out before the list ended; save it as a file")
	}
	return string(text), err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// find lists the files at path. It follows links, but enters a folder only once.
func (f *finder) find(ctx context.Context, path, folder string, entered map[string]bool) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		f.files = append(f.files, file{path: path})
		return
	}
	target, _ := filepath.EvalSymlinks(path) // ReadDir reports any fault
	if entered[target] || errors.Is(ctx.Err(), context.Canceled) {
		return
	}
	entered[target] = true
	entries, err := os.ReadDir(path)
	if err != nil {
		f.faults = append(f.faults, err)
	}
	for _, entry := range entries {
		child := filepath.Join(path, entry.Name())
		info, err := os.Stat(child)
		switch {
		case isHidden(entry.Name()):
		case entry.Name() == smtlib.RecordingFolder:
			f.find(ctx, child, folder, entered)
		case err == nil && info.IsDir():
			if !exists(filepath.Join(child, runMark)) {
				f.find(ctx, child, child, entered)
			}
		case kindOf(child) == otherFile:
		case kindOf(child) == unreadFile:
			f.faults = append(f.faults, fmt.Errorf("%s: %w", child, errUnreadFormat))
		case smtlib.IsPipe(child): // it may have no writer
			f.faults = append(f.faults, fmt.Errorf("%s: it is no regular file; name it by itself to have it read", child))
		default:
			f.files = append(f.files, file{child, folder})
		}
	}
}
