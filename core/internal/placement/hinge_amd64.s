//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// func addBreachesVector(costs []float32, bounds []bound, rows []float32)
// It is addBreachesGo, eight columns at a time. Neither costs nor bounds may be empty.
TEXT ·addBreachesVector(SB), NOSPLIT, $0-72
	MOVQ   costs_base+0(FP), DI
	MOVQ   costs_len+8(FP), CX
	MOVQ   bounds_base+24(FP), SI
	MOVQ   bounds_len+32(FP), DX
	MOVQ   rows_base+48(FP), R8
	VXORPS Y7, Y7, Y7

nextBound:
	VBROADCASTSS bound_re(SI), Y0
	VBROADCASTSS bound_im(SI), Y1
	VBROADCASTSS bound_power(SI), Y2
	VBROADCASTSS bound_scale(SI), Y3
	MOVQ         bound_row(SI), AX
	LEAQ         (R8)(AX*4), R9      // the real parts
	LEAQ         (R9)(CX*4), R10     // the imaginary parts
	XORQ         AX, AX

nextColumns:
	VADDPS      (R9)(AX*4), Y0, Y4
	VADDPS      (R10)(AX*4), Y1, Y5
	VFMSUB213PS Y2, Y4, Y4           // x² − power
	VFMADD231PS Y5, Y5, Y4           // + y²
	VMULPS      Y3, Y4, Y4
	VMAXPS      Y7, Y4, Y4
	VFMADD213PS (DI)(AX*4), Y4, Y4
	VMOVUPS     Y4, (DI)(AX*4)
	ADDQ        $8, AX
	CMPQ        AX, CX
	JLT         nextColumns

	ADDQ $bound__size, SI
	DECQ DX
	JNZ  nextBound
	VZEROUPPER
	RET
