package z3

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestLibrariesNearTheUserComeFirstAndNewestFirst(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the names are Linux's")
	}
	root := t.TempDir()
	want := []string{
		"tool/libz3.so", "venv/lib/python3.11/site-packages/z3/lib/libz3.so.4.12", "venv/lib/python3.11/site-packages/z3/lib/libz3.so.4.9",
		"venv/lib/python3.9/site-packages/z3/lib/libz3.so", "conda/lib/libz3.so",
	}
	for _, name := range append([]string{"tool/z3"}, want...) {
		path := filepath.Join(root, name)
		if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte("not a library"), 0o666) != nil {
			t.Fatal("cannot write", path)
		}
	}
	t.Setenv("VIRTUAL_ENV", root+"/venv")
	t.Setenv("CONDA_PREFIX", root+"/conda")
	var got []string
	for path := range candidates(root + "/tool/z3") {
		got = append(got, strings.TrimPrefix(path, root+"/"))
	}
	if !slices.Equal(got[:len(want)+1], append(want, "libz3.so.4")) {
		t.Errorf("got %q", got)
	}
	if _, err := Load(root + "/conda/lib/libz3.so"); err == nil || !strings.Contains(err.Error(), "too short") {
		t.Errorf("a damaged library gave %v", err)
	}
}

func TestTheLibraryIsThatOfTheProgram(t *testing.T) {
	output, err := exec.Command(cmp.Or(os.Getenv(ProgramVariable), "z3"), "-version").Output()
	if err != nil {
		t.Fatal(err)
	}
	if lib, err := Load(""); err != nil || !strings.Contains(string(output), " "+lib.Version+" ") {
		t.Errorf("the program is %s, and the library %+v, %v", output, lib, err)
	}
}

func TestVersionsAreNumbers(t *testing.T) {
	for version, supported := range map[string]bool{"4.8.9": false, "4.8.12": true, "4.13.3": true, "5.1.0": true, "3.99.99": false} {
		if err := CheckSupported("z3", version); (err == nil) != supported {
			t.Errorf("%s: %v", version, err)
		}
	}
}
