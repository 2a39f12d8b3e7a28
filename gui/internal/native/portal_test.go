//go:build linux

package native

import (
	"bufio"
	"errors"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godbus/dbus/v5"
)

// startBus starts a message bus of the test's own, which knows no services, and returns its address.
func startBus(t *testing.T) string {
	t.Helper()
	if _, err := exec.LookPath("dbus-daemon"); err != nil {
		t.Skip("dbus-daemon is missing")
	}
	folder := t.TempDir()
	config := filepath.Join(folder, "bus.conf")
	text := `<busconfig><type>session</type><listen>unix:path=` + folder + `/bus</listen>
<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>`
	if err := os.WriteFile(config, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	daemon := exec.CommandContext(t.Context(), "dbus-daemon", "--config-file", config, "--print-address", "--nofork")
	out, err := daemon.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := daemon.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = daemon.Wait() })
	address, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(address)
}

// chooser stands in for the portal. It gives the response that a request's title names, after one to another request.
type chooser struct{ bus *dbus.Conn }

func (c chooser) SaveFile(_, title string, options map[string]dbus.Variant) (dbus.ObjectPath, *dbus.Error) {
	const request = portalPath + "/request/own"
	respond := func(to dbus.ObjectPath, response uint32, uri string) {
		_ = c.bus.Emit(to, requestInterface+".Response", response, map[string]dbus.Variant{"uris": dbus.MakeVariant([]string{uri})})
	}
	var filters []filter
	if err := dbus.Store([]any{options["filters"].Value()}, &filters); err != nil || filters[0].Patterns[0].Text != "*.csv" {
		return "", dbus.MakeFailedError(errors.New("malformed filters"))
	}
	folder := strings.TrimSuffix(string(options["current_folder"].Value().([]byte)), "\x00")
	chosen := url.URL{Scheme: "file", Path: folder + "/" + options["current_name"].Value().(string)}
	respond(portalPath+"/request/other", succeeded, "file:///other")
	respond(request, map[string]uint32{"choose": succeeded, "cancel": cancelled, "fail": 2}[title], chosen.String())
	return request, nil
}

func TestThePortalsAnswerIsReadToTheLetter(t *testing.T) {
	address := startBus(t)
	ask := func(title string) ([]string, error) {
		r := Request{Title: title, Folder: "/my arrays", Name: "tilt+5° #2.csv", Extensions: []string{".csv"}, Saving: true}
		return askPortal(t.Context(), address, r)
	}
	if paths, err := ask("choose"); err == nil {
		t.Errorf("a bus without a portal gives %q", paths)
	}
	bus, err := dbus.Connect(address, dbus.WithContext(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	if err := bus.Export(chooser{bus}, portalPath, chooserInterface); err != nil {
		t.Fatal(err)
	}
	if _, err := bus.RequestName(portalName, 0); err != nil {
		t.Fatal(err)
	}
	if paths, err := ask("choose"); err != nil || !slices.Equal(paths, []string{"/my arrays/tilt+5° #2.csv"}) {
		t.Errorf("a choice gives %q, %v", paths, err)
	}
	if paths, err := ask("cancel"); err != nil || paths != nil {
		t.Errorf("Cancel gives %q, %v", paths, err)
	}
	if paths, err := ask("fail"); err == nil {
		t.Errorf("a failure gives %q", paths)
	}
}
