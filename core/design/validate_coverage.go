package design

func (d *Design) checkCoverage(*checker) {}
