package main

import (
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

type figuresJSON struct {
	Peak              direction `json:"peak"`
	PeakDB            number    `json:"peak_db"`
	SidelobeDB        *number   `json:"sidelobe_db"`
	HalfPowerWidth    []number  `json:"half_power_width"`
	NullToNullWidth   []number  `json:"null_to_null_width"`
	RippleDB          *number   `json:"ripple_db"`
	DirectivityDBi    *number   `json:"directivity_dbi"`
	WhiteNoiseGainDB  number    `json:"white_noise_gain_db"`
	TaperEfficiency   number    `json:"taper_efficiency"`
	DynamicRangeRatio number    `json:"dynamic_range_ratio"`
	Norm              number    `json:"norm"`
	Driven            int       `json:"driven"`

	PeakAngles         *anglesJSON `json:"peak_angles,omitempty"`
	SidelobeAt         *direction  `json:"sidelobe_at"`
	SidelobeAtAngles   *anglesJSON `json:"sidelobe_at_angles,omitempty"`
	HalfPowerWidthDeg  []number    `json:"half_power_width_deg"`
	NullToNullWidthDeg []number    `json:"null_to_null_width_deg"`
	LobeAtEnd          bool        `json:"lobe_at_end"`

	GainDBi      number  `json:"gain_dbi"`
	GainUnknown  bool    `json:"gain_unknown"`
	ScanLossDB   *number `json:"scan_loss_db"`
	EIRPdBm      *number `json:"eirp_dbm"`
	SlopeDB      *number `json:"slope_db"`
	CrossPolarDB *number `json:"cross_polar_db"`
	AxialRatioDB *number `json:"axial_ratio_db"`
	RightHand    *bool   `json:"right_hand"`

	BandEdges []bandEdgeJSON    `json:"band_edges"`
	Scan      []scannedBeamJSON `json:"scan"`
}

type bandEdgeJSON struct {
	FrequencyHz number `json:"frequency_hz"`
	GainDBi     number `json:"gain_dbi"`
	SquintDeg   number `json:"squint_deg"`
}

type scannedBeamJSON struct {
	At       direction   `json:"at"`
	AtAngles *anglesJSON `json:"at_angles,omitempty"`
	GainDBi  number      `json:"gain_dbi"`
}

func describeFigures(m mask.Mask, f *pattern.Figures) figuresJSON {
	described := figuresJSON{
		Peak:              direction{m.Domain, f.Peak},
		PeakDB:            number(f.PeakDB),
		SidelobeDB:        (*number)(f.SidelobeDB),
		HalfPowerWidth:    numbers(f.HalfPowerWidth),
		NullToNullWidth:   numbers(f.NullToNullWidth),
		RippleDB:          (*number)(f.RippleDB),
		DirectivityDBi:    (*number)(f.DirectivityDBi),
		WhiteNoiseGainDB:  number(f.WhiteNoiseGainDB),
		TaperEfficiency:   number(f.TaperEfficiency),
		DynamicRangeRatio: number(f.DynamicRangeRatio),
		Norm:              number(f.Norm),
		Driven:            f.Driven,

		PeakAngles:         anglesOf(m, f.Peak),
		HalfPowerWidthDeg:  numbers(f.HalfPowerWidthDeg),
		NullToNullWidthDeg: numbers(f.NullToNullWidthDeg),
		LobeAtEnd:          f.LobeAtEnd,

		GainDBi:      number(f.GainDBi),
		GainUnknown:  f.GainUnknown,
		ScanLossDB:   (*number)(f.ScanLossDB),
		EIRPdBm:      (*number)(f.EIRPdBm),
		SlopeDB:      (*number)(f.SlopeDB),
		CrossPolarDB: (*number)(f.CrossPolarDB),
		AxialRatioDB: (*number)(f.AxialRatioDB),

		BandEdges: each(f.BandEdges, func(e pattern.BandEdge) bandEdgeJSON {
			return bandEdgeJSON{number(e.FrequencyHz), number(e.GainDBi), number(e.SquintDeg)}
		}),
		Scan: each(f.Scan, func(b pattern.ScannedBeam) scannedBeamJSON {
			return scannedBeamJSON{direction{m.Domain, b.At}, anglesOf(m, b.At), number(b.GainDBi)}
		}),
	}
	if f.SidelobeDB != nil {
		described.SidelobeAt = &direction{m.Domain, f.SidelobeAt}
		described.SidelobeAtAngles = anglesOf(m, f.SidelobeAt)
	}
	if f.AxialRatioDB != nil {
		described.RightHand = &f.RightHand
	}
	return described
}
