package peaks

import (
	"context"
	"math"
	"sync"

	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/mask"
)

// Grid is a quicker Height, for points that stand in columns and rows. It must be safe for concurrent use.
type Grid interface {
	// Rows returns the Height of points that have one of some values of Y, and a function that frees it.
	Rows(ys []float64) (height func(dst []float64, at []mask.Point, cells []Cell), release func())
	Release()
}

// Cell is a point's column and row.
type Cell struct{ Column, Row int32 }

const (
	// chunk is how many points are measured at a time.
	chunk = 512
	// pointCost is about what a point of a scan costs at the least, in floating-point operations.
	pointCost = 1500
)

// scanRoom holds some points of a sheet, with their cells and their heights.
type scanRoom struct {
	points [chunk]mask.Point
	cells  [chunk]Cell
	values [chunk]float64
}

var scanRooms = sync.Pool{New: func() any { return new(scanRoom) }}

// sheetScan is the work of measuring one sheet.
type sheetScan struct {
	*Search
	sheet   *sheet
	heights []float64
	grid    Grid   // nil where the sheet or the function has none
	rungs   []rung // of each column, on a sheet along a border
}

// scan returns the heights on a sheet's grid, NaN where they are skipped.
func (s *Search) scan(ctx context.Context, c *sheet) dense.Vector {
	const rowsAtOnce, mostRows = 8, 64
	heights := dense.BorrowVector(c.columns * c.rows)
	work := sheetScan{Search: s, sheet: c, heights: heights.Data}
	for x := 0; x < c.columns && c.rung != nil; x++ {
		work.rungs = append(work.rungs, c.rung(c.own(float64(x), 0).X))
	}
	if c.isFlat() && s.Grid != nil {
		xs := make([]float64, c.columns)
		for x := range xs {
			xs[x] = c.own(float64(x), 0).X
		}
		work.grid = s.Grid(xs)
	}
	if work.grid != nil {
		defer work.grid.Release()
	}
	parallel.Split(c.rows, rowsAtOnce, pointCost*float64(len(heights.Data)), func(from, to int) {
		for ; from < to; from += mostRows {
			work.rows(ctx, from, min(from+mostRows, to))
		}
	})
	return heights
}

// rows measures some of the sheet's.
func (w *sheetScan) rows(ctx context.Context, from, to int) {
	c, count := w.sheet, 0
	heights := w.heights[from*c.columns : to*c.columns]
	for i := range heights {
		heights[i] = math.NaN()
	}
	if ctx.Err() != nil {
		return
	}
	height, release := w.heightOfRows(from, to)
	defer release()
	room, _ := scanRooms.Get().(*scanRoom)
	defer scanRooms.Put(room)
	measure := func() {
		height(room.values[:count], room.points[:count], room.cells[:count])
		for i, cell := range room.cells[:count] {
			heights[int(cell.Row)*c.columns+int(cell.Column)] = room.values[i]
		}
		count = 0
	}
	margin := 4 * max(c.step.X, c.step.Y)
	for y := from; y < to; y++ {
		for x := range c.columns {
			p := c.own(float64(x), float64(y))
			if c.radius > 0 && p.X*p.X+p.Y*p.Y > (c.radius+margin)*(c.radius+margin) {
				continue
			}
			if w.rungs != nil {
				p = w.rungs[x].at(p.Y)
			} else if c.bend != nil {
				p = c.bend(p)
			}
			if w.Skip != nil && w.Skip(p, margin) {
				continue
			}
			room.points[count] = p
			room.cells[count] = Cell{int32(x), int32(y - from)} //nolint:gosec // a sheet is far smaller
			count++
			if count == chunk {
				measure()
			}
		}
	}
	measure()
}

func (w *sheetScan) heightOfRows(from, to int) (height func(dst []float64, at []mask.Point, cells []Cell), release func()) {
	if w.grid == nil {
		return func(dst []float64, at []mask.Point, _ []Cell) { w.Height(dst, at) }, func() {}
	}
	ys := make([]float64, to-from)
	for y := range ys {
		ys[y] = w.sheet.own(0, float64(from+y)).Y
	}
	return w.grid.Rows(ys)
}
