//go:build !windows && !darwin

package native

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/godbus/dbus/v5"
)

// This file speaks to the FileChooser of the XDG desktop portal. The package github.com/rymdport/portal does not
// serve: it turns + in a name into a space, and takes any signal on the bus for the answer.

const (
	portalName       = "org.freedesktop.portal.Desktop"
	portalPath       = "/org/freedesktop/portal/desktop"
	chooserInterface = "org.freedesktop.portal.FileChooser"
	requestInterface = "org.freedesktop.portal.Request"
)

// The portal's responses. Any other is a failure.
const (
	succeeded uint32 = 0
	cancelled uint32 = 1
)

// callTimeout is how long the portal may take to start and to accept a request.
const callTimeout = 5 * time.Second

// filter and pattern have the portal's layout, (sa(us)).
type filter struct {
	Name     string
	Patterns []pattern
}

type pattern struct {
	Kind uint32 // 0 is a glob
	Text string
}

func desktopDialog() Dialog {
	address := os.Getenv("DBUS_SESSION_BUS_ADDRESS")
	if address == "" {
		return nil
	}
	return func(ctx context.Context, r Request) ([]string, error) { return askPortal(ctx, address, r) }
}

// askPortal has a connection of its own, whose end also takes the dialog away.
func askPortal(ctx context.Context, address string, r Request) ([]string, error) {
	bus, err := dbus.Connect(address, dbus.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	defer func() { _ = bus.Close() }() // the answer is in, or no longer wanted

	// Listening starts before the call, since the response may overtake its reply.
	signals := make(chan *dbus.Signal, 16)
	bus.Signal(signals)
	if err := bus.AddMatchSignal(dbus.WithMatchInterface(requestInterface), dbus.WithMatchMember("Response")); err != nil {
		return nil, err
	}
	method := chooserInterface + ".OpenFile"
	if r.Saving {
		method = chooserInterface + ".SaveFile"
	}
	calling, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	var request dbus.ObjectPath
	call := bus.Object(portalName, portalPath).CallWithContext(calling, method, 0, r.Parent, r.Title, r.options())
	if err := call.Store(&request); err != nil {
		return nil, err
	}
	for signal := range signals { // closed with the connection
		if signal.Path == request && signal.Name == requestInterface+".Response" {
			return readResponse(signal)
		}
	}
	return nil, errors.New("the desktop did not answer")
}

func (r Request) options() map[string]dbus.Variant {
	options := map[string]dbus.Variant{"current_folder": dbus.MakeVariant([]byte(r.Folder + "\x00"))}
	if r.Saving {
		options["current_name"] = dbus.MakeVariant(r.Name)
	} else {
		options["multiple"] = dbus.MakeVariant(r.Many)
	}
	wanted := filter{Name: strings.Join(r.listed(), " ")}
	for _, extension := range r.listed() {
		wanted.Patterns = append(wanted.Patterns, pattern{Text: "*" + extension},
			pattern{Text: "*" + strings.ToUpper(extension)})
	}
	if len(wanted.Patterns) > 0 {
		options["filters"] = dbus.MakeVariant([]filter{wanted, {"All files", []pattern{{Text: "*"}}}})
	}
	return options
}

func readResponse(signal *dbus.Signal) ([]string, error) {
	var response uint32
	var results map[string]dbus.Variant
	if err := dbus.Store(signal.Body, &response, &results); err != nil {
		return nil, err
	}
	if response == cancelled {
		return nil, nil
	}
	uris, _ := results["uris"].Value().([]string)
	if response != succeeded || len(uris) == 0 {
		return nil, errors.New("the desktop's dialog failed")
	}
	var paths []string
	for _, uri := range uris {
		parsed, err := url.Parse(uri)
		if err != nil || parsed.Scheme != "file" {
			return nil, fmt.Errorf("%s is not a local file", uri)
		}
		paths = append(paths, parsed.Path)
	}
	return paths, nil
}
