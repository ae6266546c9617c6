/* The registry: one tree in memory, which lasts as long as the process. Names ignore case. */
#pragma once

#include "kernel.h"

typedef struct SIM_VALUE {
    LIST_ENTRY Link;
    UNICODE_STRING Name;
    ULONG Type;
    ULONG Length;
    UCHAR *Data; /* aligned for any type */
} SIM_VALUE;

typedef struct SIM_KEY {
    LIST_ENTRY Link;
    struct SIM_KEY *Parent; /* NULL for the root, and once deleted */
    LIST_ENTRY Keys, Values;
    int References; /* the parent's is one */
    BOOLEAN Deleted;
    UNICODE_STRING Name;
} SIM_KEY;

/* The caller of any other function here holds this lock, and a pointer without a reference is good only so long. */
void SimLockRegistry(void);
void SimUnlockRegistry(void);

/* Path is relative to Base, or starts at \Registry if Base is NULL. Gives NULL for a key that is missing. */
SIM_KEY *SimFindKey(SIM_KEY *Base, const UNICODE_STRING *Path);
/* Creates whatever is missing on the way. Gives NULL without memory. */
SIM_KEY *SimCreateKey(SIM_KEY *Base, const UNICODE_STRING *Path);
SIM_KEY *SimKeyAt(SIM_KEY *Key, ULONG Index);
/* With all that lies below it. */
void SimDeleteKey(SIM_KEY *Key);
/* Takes NULL, and gives Key. */
SIM_KEY *SimReferenceKey(SIM_KEY *Key);
void SimDereferenceKey(SIM_KEY *Key);

SIM_VALUE *SimFindValue(SIM_KEY *Key, const UNICODE_STRING *Name);
SIM_VALUE *SimValueAt(SIM_KEY *Key, ULONG Index);
/* Returns FALSE without memory. */
BOOLEAN SimSetValue(SIM_KEY *Key, const UNICODE_STRING *Name, ULONG Type, const void *Data, ULONG Length);
void SimDeleteValue(SIM_VALUE *Value);

/* A string value's text, up to its first zero. */
UNICODE_STRING SimValueText(const SIM_VALUE *Value);
