package gauge

import (
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/factor"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
)

// newFactor returns the array factor that both components of equal elements share, or nil.
func (v *view) newFactor() factor.Sum {
	for _, a := range []*array.Array{v.condition.Co, v.condition.Cross} {
		if a == nil {
			continue
		}
		if _, shared := a.Shared(); !shared {
			return nil
		}
	}
	return factor.New(v.condition.Co.Positions, v.problem.Excite(v.weightsOf(coPolar), v.condition, v.ratio))
}

// timesElement fills dst with a part of the field, from the array factors.
func (v *view) timesElement(dst []complex128, part part, directions []r3.Vec, factors []complex128) {
	element, _ := v.arrayOf(part).Shared()
	copy(dst, factors[:len(directions)])
	if _, isotropic := element.(array.Isotropic); isotropic {
		return
	}
	for i, r := range directions {
		dst[i] *= element.Field(r)
	}
}

// grid gives a side's heights over the u-v plane at one frequency, from a grid of array factors.
type grid struct {
	*view
	factors *factor.Grid
	region  *mask.Region
	side    Side
	ratio   float64
}

// newGrid returns nil where the array has no such grid. The view must be tuned to the frequency.
func (v *view) newGrid(r *mask.Region, side Side, ratio float64, us []float64) peaks.Grid {
	sum := v.factor()
	if sum == nil {
		return nil
	}
	xs := make([]float64, len(us))
	for i, u := range us {
		xs[i] = v.wave(r3.Vec{X: u}, ratio).X
	}
	factors := sum.Across(xs)
	if factors == nil {
		return nil
	}
	return &grid{v, factors, r, side, ratio}
}

func (g *grid) Release() { g.factors.Release() }

func (g *grid) Rows(vs []float64) (height func(dst []float64, at []mask.Point, cells []peaks.Cell), release func()) {
	ys := make([]float64, len(vs))
	for i, v := range vs {
		ys[i] = g.wave(r3.Vec{Y: v}, g.ratio).Y
	}
	block := g.factors.Rows(g.ctx, ys)
	return func(dst []float64, at []mask.Point, cells []peaks.Cell) {
		room, _ := scratches.Get().(*scratch)
		defer scratches.Put(room)
		for from := 0; from < len(at); from += chunk {
			to := min(from+chunk, len(at))
			for i, cell := range cells[from:to] {
				room.factors[i] = block.At(int(cell.Column), int(cell.Row))
			}
			g.heightsOfChunk(room, dst[from:], nil, g.region, g.side, at[from:to], tuning{ratio: g.ratio, factors: room.factors[:]})
		}
	}, block.Release
}
