//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// Go's assembler knows only the fused multiply-add of floating-point vectors. So a sum is a product with V30,
// which holds ones, a product is added to 0, and a negative number is cleared by its sign bit.
#define ADD_BREACH(re, im, cost, power, breach) \
	VFMLA V30.S4, V0.S4, re.S4;        \
	VFMLA V30.S4, V1.S4, im.S4;        \
	VMOV  V2.B16, power.B16;           \
	VFMLS re.S4, re.S4, power.S4;      \
	VFMLS im.S4, im.S4, power.S4;      \
	VMOV  V31.B16, breach.B16;         \
	VFMLS V3.S4, power.S4, breach.S4;  \
	VUSHR $31, breach.S4, re.S4;       \
	VCMEQ V31.S4, re.S4, re.S4;        \
	VAND  re.B16, breach.B16, breach.B16; \
	VFMLA breach.S4, breach.S4, cost.S4

// func addBreachesVector(costs []float32, bounds []bound, rows []float32)
// It is addBreachesGo, eight columns at a time. Neither costs nor bounds may be empty.
TEXT ·addBreachesVector(SB), NOSPLIT, $0-72
	MOVD  costs_base+0(FP), R0
	MOVD  costs_len+8(FP), R1
	MOVD  bounds_base+24(FP), R2
	MOVD  bounds_len+32(FP), R3
	MOVD  rows_base+48(FP), R4
	FMOVS $1.0, F30
	VDUP  V30.S[0], V30.S4
	VEOR  V31.B16, V31.B16, V31.B16

nextBound:
	FMOVS bound_re(R2), F0
	FMOVS bound_im(R2), F1
	FMOVS bound_power(R2), F2
	FMOVS bound_scale(R2), F3
	VDUP  V0.S[0], V0.S4
	VDUP  V1.S[0], V1.S4
	VDUP  V2.S[0], V2.S4
	VDUP  V3.S[0], V3.S4
	MOVD  bound_row(R2), R5
	ADD   R5<<2, R4, R5      // the real parts
	ADD   R1<<2, R5, R6      // the imaginary parts
	MOVD  R0, R7
	MOVD  R1, R8

nextColumns:
	VLD1.P 32(R5), [V4.S4, V5.S4]
	VLD1.P 32(R6), [V6.S4, V7.S4]
	VLD1   (R7), [V8.S4, V9.S4]
	ADD_BREACH(V4, V6, V8, V10, V12)
	ADD_BREACH(V5, V7, V9, V11, V13)
	VST1.P [V8.S4, V9.S4], 32(R7)
	SUBS   $8, R8
	BGT    nextColumns

	ADD  $bound__size, R2
	SUBS $1, R3
	BGT  nextBound
	RET
