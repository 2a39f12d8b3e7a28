package study

// SweepExample is a ready-made trade-off curve on one of the built-in designs.
type SweepExample struct {
	ID, Title string
	Design    string // the ID of the built-in design
	Sweep     Sweep
}

// SweepExamples returns the ready-made trade-off curves.
func SweepExamples() []SweepExample {
	const lower, upper = "mask.region[2].span", "mask.region[3].span"
	return []SweepExample{
		{"error-against-power", "Error against weight power", "flat-top-power-limit", Sweep{
			Label: "Weight power", Moves: []Move{{Key: "limits.weight_power"}}, From: 0.1, To: 1e9, Points: 21, Log: true,
		}},
		{"sidelobes-against-distance", "Sidelobe level against the interference zones' distance", "interference-zones", Sweep{
			Label: "Distance from the beam to each zone (°)", From: 7, To: 27, Points: 21,
			Moves: []Move{{lower + ".centre", 80, -1}, {upper + ".centre", 100, 1}},
		}},
		{"sidelobes-against-width", "Sidelobe level against the interference zones' width", "interference-zones", Sweep{
			Label: "Width of each zone (°)", From: 2, To: 40, Points: 20,
			Moves: []Move{{lower + "[1]", 82, -1}, {upper + "[2]", 98, 1}},
		}},
		{"elements-against-sidelobes", "Element count against sidelobe level", "fewest-elements-line", Sweep{
			Label: "Sidelobe level (dB)", Moves: []Move{{Key: "mask.region[2].upper_db"}}, From: -36, To: -14, Points: 12,
		}},
	}
}
