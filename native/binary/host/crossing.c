/* The instructions between the two calling conventions. They only gather the arguments, and calls.c does the rest. */
#include "binary.h"

__attribute__((used)) static const ULONG64 RegionStart = HOST_REGION, RegionEnd = HOST_REGION + REGION_SIZE;

/*
 * The compiler's defence against Spectre sends each call through a pointer to a thunk named after the register that
 * holds it. These thunks tell the driver's code from the simulator's, so no call site has to.
 */
__asm__(
    ".pushsection .text\n"
    ".irp reg, rax, rbx, rcx, rdx, rsi, rdi, rbp, r8, r9, r10, r11, r12, r13, r14, r15\n"
    ".globl __x86_indirect_thunk_\\reg\n"
    ".hidden __x86_indirect_thunk_\\reg\n"
    "__x86_indirect_thunk_\\reg:\n"
    "    cmp RegionStart(%rip), %\\reg\n"
    "    jb 1f\n"
    "    cmp RegionEnd(%rip), %\\reg\n"
    "    jae 1f\n"
    "    mov %\\reg, %r11\n"
    "    jmp EnterDriver\n"
    "1:  jmp *%\\reg\n"
    ".endr\n"

    "EnterDriver:\n"
    "    push %r9\n"
    "    push %r8\n"
    "    push %rcx\n"
    "    push %rdx\n"
    "    push %rsi\n"
    "    push %rdi\n"
    "    mov %r11, %rdi\n"
    "    mov %rsp, %rsi\n"
    "    lea 56(%rsp), %rdx\n"
    "    sub $8, %rsp\n"
    "    call CallDriver\n"
    "    add $56, %rsp\n"
    "    ret\n"

    /* An import's thunk leaves its index in r10. Once the registers are in their home, the arguments are an array. */
    ".globl EnterImport\n"
    ".hidden EnterImport\n"
    "EnterImport:\n"
    "    mov %rcx, 8(%rsp)\n"
    "    mov %rdx, 16(%rsp)\n"
    "    mov %r8, 24(%rsp)\n"
    "    mov %r9, 32(%rsp)\n"
    "    mov %r10d, %ecx\n"
    "    lea 8(%rsp), %rdx\n"
    "    sub $40, %rsp\n"
    "    call CallImport\n"
    "    add $40, %rsp\n"
    "    ret\n"

    /* __chkstk: touches each page of a frame of rax bytes, and may change only r10, r11 and the flags. */
    ".globl ProbeStack\n"
    ".hidden ProbeStack\n"
    "ProbeStack:\n"
    "    mov %rsp, %r10\n"
    "    mov %rax, %r11\n"
    "1:  sub $4096, %r11\n"
    "    jb 2f\n"
    "    sub $4096, %r10\n"
    "    testb $0, (%r10)\n"
    "    jmp 1b\n"
    "2:  ret\n"
    ".popsection\n");
