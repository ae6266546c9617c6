/*
 * What the simulator asks of native/binary, the program that runs a Windows driver's machine code on top of it.
 *
 * That program is compiled so that a call through a pointer into the driver changes calling convention by itself, and
 * it binds a driver's imports to the simulator's symbols by name:
 *
 *   NdisMSleep, PsThreadType   a function or variable that is not static, under its own name if that starts with a
 *                              capital. It takes at most 16 arguments, each of at most 8 bytes and none a float.
 *   SimImport_wcslen           the same, for a name that the C library or a macro has taken. A va_list from the
 *                              driver is a const ULONG64 *.
 *   SimVariadic_DbgPrint       takes one const ULONG64 *, which points to all the arguments, the named ones included.
 */
#pragma once

#include <stddef.h>

typedef struct SIM_BINARY_HOST {
    /* Ends the process. The rule SIM_RULE_UNSUPPORTED says that the lack is the simulator's. */
    void (*Stop)(const char *Rule, const char *Detail);
    /* A rule that the driver broke without having to be stopped. */
    void (*Report)(const char *Rule, const char *Detail);
    /* A line that the driver printed for the debugger. */
    void (*Print)(const char *Text);
    /* A pointer to one of the simulator's functions that the driver can call, as can the simulator. */
    void *(*Export)(void *Function);
    /* What an import of this name would be bound to, or NULL if the simulator lacks it. */
    void *(*FindImport)(const char *Name);
    /* Memory whose last byte is the last of a page, with no page behind it. NULL if there is no more. */
    void *(*AllocateGuarded)(size_t Size);
    void (*FreeGuarded)(void *Memory, size_t Size);
} SIM_BINARY_HOST;

#define SIM_RULE_UNSUPPORTED "Unsupported"

/* NULL in every other program. Where it is set, the one miniport is the binary. */
extern const SIM_BINARY_HOST *SimBinaryHost;
