// Package study answers the questions that surround one synthesis: what a number costs (Sweep),
// how the classical weights compare (Taper), whether the layout is sound (ReviewLayout),
// what errors do to the pattern (Tolerance) and what the weights are for other beams (BeamTable).
//
// The long studies run on all cores, stop when their context does, and give the same answer every time.
package study
