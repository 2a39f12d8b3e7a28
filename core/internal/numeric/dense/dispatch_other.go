//go:build !(amd64 || arm64) || noasm

package dense

func supported() instructions { return pureGo }

var (
	tile       = tileGo
	substitute = substituteGo
	dots       = dotsGo
	combine    = combineGo
	mix        = mixGo
	phasors    = phasorsGo
)
