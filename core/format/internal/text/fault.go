package text

import (
	"errors"
	"fmt"
)

type lineError struct {
	line int
	error
}

// Errorf returns a fault on a line, counted from 1. Its message gives the problem, a semicolon and the cure.
func Errorf(line int, format string, args ...any) error {
	return lineError{line, fmt.Errorf(format, args...)}
}

// InFile puts the file's name, and the line if there is one, before an error that is not nil.
func InFile(name string, err error) error {
	if err == nil {
		return nil
	}
	if fault, ok := errors.AsType[lineError](err); ok && fault.line > 0 {
		return fmt.Errorf("%s, line %d: %w", name, fault.line, err)
	}
	return fmt.Errorf("%s: %w", name, err)
}
