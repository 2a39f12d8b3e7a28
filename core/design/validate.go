package design

// Error is a fault in a design.
type Error struct {
	Key     string // the place, as the design file spells it, counting from 1: "mask.region[2].upper_db"
	Problem string
	Cure    string
}

func (e *Error) Error() string { return e.Key + ": " + e.Problem + "; " + e.Cure }

// Validate returns the design's first fault, as an *Error, or nil.
func (d *Design) Validate() error {
	_, err := d.Array.Layout()
	return err
}
