/* Binding a driver's imports to the simulator's symbols, by the rules of binary_host.h. */
#include <dlfcn.h>
#include <stdio.h>
#include <sys/mman.h>

#include "binary.h"

#define THUNK_SIZE 16
#define MAX_THUNKS (HOST_SHARED_DATA_OFFSET / THUNK_SIZE - 1)
#define LAST_JUMP (THUNKS + MAX_THUNKS * THUNK_SIZE)

/* Leaves room for the fields of a missing variable. */
#define MISSING_SIZE 128
#define MAX_MISSING 4096

C_ASSERT(0x20000 + MAX_MISSING * MISSING_SIZE <= HOST_IMAGE_OFFSET && MAX_MISSING > HOST_MAX_IMPORTS);

extern const char __executable_start[], etext[], end[]; /* NOLINT: the linker's names */

IMPORT Imports[MAX_THUNKS];

static SIM_LOCK Lock; /* guards the counts, and adding to what they count */
static int ImportCount, MissingCount;
static const char *MissingNames[MAX_MISSING];

void WriteThunks(void)
{
    (void)mprotect(THUNKS, HOST_SHARED_DATA_OFFSET, PROT_READ | PROT_WRITE);
    for (ULONG index = 0; index < MAX_THUNKS; index++) {
        UCHAR *thunk = THUNKS + index * THUNK_SIZE;
        UCHAR code[11] = {0x41, 0xBA, [6] = 0xE9}; /* mov r10d, index; jmp LAST_JUMP */
        LONG distance = (LONG)(LAST_JUMP - (thunk + sizeof(code)));
        memcpy(code + 2, &index, sizeof(index));
        memcpy(code + 7, &distance, sizeof(distance));
        memcpy(thunk, code, sizeof(code));
    }
    UCHAR code[13] = {0x49, 0xBB, [10] = 0x41, 0xFF, 0xE3}; /* mov r11, EnterImport; jmp r11 */
    ULONG64 target = (ULONG64)EnterImport;
    memcpy(code + 2, &target, sizeof(target));
    memcpy(LAST_JUMP, code, sizeof(code));
    (void)mprotect(THUNKS, HOST_SHARED_DATA_OFFSET, PROT_READ | PROT_EXEC);
}

static BOOLEAN IsSameName(const char *A, const char *B)
{
    return A == NULL || B == NULL ? A == B : strcmp(A, B) == 0;
}

static void *ThunkOf(IMPORT Import)
{
    SimLock(&Lock);
    int index = 0;
    while (index < ImportCount &&
           (Imports[index].Function != Import.Function || !IsSameName(Imports[index].Name, Import.Name)))
        index++;
    if (index == MAX_THUNKS)
        SimUnsupported("it uses more than %d functions", MAX_THUNKS);
    if (index == ImportCount) {
        Import.Name = Import.Name != NULL ? strdup(Import.Name) : NULL;
        Imports[ImportCount++] = Import;
    }
    SimUnlock(&Lock);
    return THUNKS + index * THUNK_SIZE;
}

void *ExportFunction(void *Function)
{
    return ThunkOf((IMPORT){.Function = Function});
}

/* Never one of the C library. */
static const char *FindOwnSymbol(const char *Prefix, const char *Name)
{
    char symbol[sizeof(HOST_IMPORT) + 16];
    (void)snprintf(symbol, sizeof(symbol), "%s%s", Prefix, Name);
    const char *address = dlsym(RTLD_DEFAULT, symbol);
    return address >= __executable_start && address < end ? address : NULL;
}

static BOOLEAN IsWindowsName(const char *Name)
{
    return Name[0] >= 'A' && Name[0] <= 'Z' && strncmp(Name, "Sim", 3) != 0 && strncmp(Name, "Host", 4) != 0;
}

void *FindImport(const char *Name)
{
    if (strcmp(Name, "__chkstk") == 0)
        return (void *)ProbeStack;
    const char *variadic = FindOwnSymbol("SimVariadic_", Name);
    const char *address = variadic != NULL ? variadic : FindOwnSymbol("SimImport_", Name);
    if (address == NULL && IsWindowsName(Name))
        address = FindOwnSymbol("", Name);
    if (address == NULL || address >= etext)
        return (void *)address;
    return ThunkOf((IMPORT){.Name = Name, .Function = (void *)address, .Variadic = variadic != NULL});
}

void *MissingImport(const char *Name)
{
    SimLock(&Lock);
    if (MissingCount == MAX_MISSING)
        SimUnsupported("it uses more than %d functions that the simulator lacks", MAX_MISSING);
    int index = MissingCount++;
    MissingNames[index] = strdup(Name);
    SimUnlock(&Lock);
    return MISSING_IMPORTS + index * MISSING_SIZE;
}

const char *MissingImportAt(ULONG64 Address)
{
    ULONG64 index = (Address - (ULONG64)MISSING_IMPORTS) / MISSING_SIZE;
    return index < MAX_MISSING ? MissingNames[index] : NULL;
}
