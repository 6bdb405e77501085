//go:build !cgo

#include "textflag.h"

#define SYS_mmap 9
#define SYS_getrlimit 97
#define RLIMIT_AS 9
#define M_ARENA_MAX -8

// This is mmap with C's calling convention. It takes itself off the hook, and limits the arenas if address space is limited.
TEXT fastsmt_first_mmap(SB), NOSPLIT|NOFRAME, $0
	MOVQ  $0, _cgo_mmap(SB)
	MOVQ  CX, R10
	MOVL  $SYS_mmap, AX
	SYSCALL
	CMPQ  AX, $-4096
	JLS   mapped
	NEGQ  AX                 // the runtime expects errno itself

mapped:
	ADJSP $24                // for the limit and the result; C wants a multiple of 16 with the return address
	MOVQ  AX, 16(SP)
	MOVQ  $-1, 0(SP)
	MOVL  $RLIMIT_AS, DI
	MOVQ  SP, SI
	MOVL  $SYS_getrlimit, AX
	SYSCALL
	CMPQ  0(SP), $-1
	JEQ   done
	MOVL  $M_ARENA_MAX, DI
	MOVL  $1, SI
	CALL  fastsmt_mallopt(SB)

done:
	MOVQ  16(SP), AX
	ADJSP $-24
	RET
