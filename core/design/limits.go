package design

// The limits on what is accepted. Each is checked before anything of that size is allocated.
// A design within them may still need more memory than there is, which the solver says first.
const (
	ElementLimit       = 65536     // in an array; for a circular outline, the sites before it is cut
	MaxCoupledElements = 1024      // in an array with mutual coupling, whose matrix is dense
	maxRegions         = 256       // in a mask
	maxDirections      = 1024      // beams, nulls or interferers, each
	maxCorners         = 512       // of a polygon or a sloping limit
	maxAperture        = 4200      // wavelengths along any axis, for a mask on a cut
	maxApertureUV      = 150       // the same in u-v, where the number of lobes goes with its square
	maxApertureSphere  = 60        // the same on the sphere
	MaxSamples         = 5_000_000 // directions in a solver grid or a pattern table
	MaxSweepPoints     = 10000     // designs in a sweep or a beam table
	maxScanBeams       = 256       // further directions of a scan
	maxBandRatio       = 10        // of a band's highest frequency to its lowest
	MaxDesignBytes     = 16 << 20  // of a design file
	MaxTableBytes      = 32 << 20  // of a layout or weight table
	MaxFileBytes       = 512 << 20 // of a pattern or Touchstone file
)

// The ranges of single numbers.
const (
	minLevelDB, maxLevelDB = -160, 100
	minSeparation          = 1e-6 // wavelengths: closer elements coincide
	maxCoordinate          = 1e7  // wavelengths from the origin, where phases still have eight digits
	maxShapeCoordinate     = 100  // in u-v
	maxExponent            = 1000
	maxPhaseBits           = 16
)

// MaxElements is a count of elements that every release accepts.
//
// Deprecated: ElementLimit is the most that this one does.
const MaxElements = 16384
