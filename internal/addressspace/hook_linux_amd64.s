//go:build !cgo

#include "textflag.h"

#define SYS_mmap 9
#define SYS_madvise 28
#define SYS_getrlimit 97
#define RLIMIT_AS 9
#define M_ARENA_MAX -8
#define MAP_FIXED 0x10
#define MADV_HUGEPAGE 14
#define HEAP_CHUNK 0x400000

// This is mmap with C's calling convention, until the runtime maps the first chunk of its heap. It asks for
// huge pages there, takes itself off the hook, and limits the arenas if address space is limited.
TEXT fastsmt_early_mmap(SB), NOSPLIT|NOFRAME, $0
	MOVQ  CX, R10
	MOVL  $SYS_mmap, AX
	SYSCALL
	CMPQ  AX, $-4096
	JHI   failed
	TESTL $MAP_FIXED, R10
	JEQ   other
	CMPQ  SI, $HEAP_CHUNK
	JCS   other

	MOVQ  $0, _cgo_mmap(SB)
	ADJSP $24                // for the limit and the result; C wants a multiple of 16 with the return address
	MOVQ  AX, 16(SP)
	MOVL  $MADV_HUGEPAGE, DX
	MOVL  $SYS_madvise, AX
	SYSCALL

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

failed:
	NEGQ  AX                 // the runtime expects errno itself

other:
	RET
