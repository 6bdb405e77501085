// Package atomicfile writes files that are whole or absent, whatever happens.
package atomicfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// Write replaces the file at path. On a fault, such as a full disk, the old content stays.
func Write(path string, data []byte) error { return write(path, data, (*os.File).Sync) }

// WriteQuickly is Write that does not wait for the disk. The file survives a killed process, but perhaps not a power cut.
func WriteQuickly(path string, data []byte) error {
	return write(path, data, func(*os.File) error { return nil })
}

func write(path string, data []byte, flush func(*os.File) error) error {
	// Renaming over a device or a pipe, such as /dev/stdout, would replace it.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o644)
	}
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+"-*")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Chmod(0o644), flush(file), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("cannot write %s: %w", path, err), os.Remove(file.Name()))
	}
	return nil
}
