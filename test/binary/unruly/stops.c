/* Each way in which a driver can stop, and a few in which it can be wrong and go on. */
#include "unruly.h"

__declspec(dllimport) void KeBugCheckEx(ULONG Code, ULONG_PTR First, ULONG_PTR Second, ULONG_PTR Third,
                                        ULONG_PTR Fourth);
__declspec(dllimport) void NoSuchFunction(void);
__declspec(dllimport) extern ULONG NoSuchVariable;

/* A deed that is one statement. Returning afterwards keeps its last call from becoming a jump. */
#define DEED_OF(Name, ...)                                                                                             \
    DEFINE_DEED(Name)                                                                                                  \
    {                                                                                                                  \
        __VA_ARGS__;                                                                                                   \
        return NDIS_STATUS_SUCCESS;                                                                                    \
    }

void SpinForEver(void)
{
    for (;;)
        __asm__ volatile("");
}

static ULONG64 Recurse(ULONG64 Depth) /* NOLINT: that is the point */
{
    return Hide(Depth) == 0 ? 0 : Hide(Recurse(Depth + 1));
}

__attribute__((noinline)) static void Smash(void)
{
    volatile UCHAR local[8];
    for (ULONG64 i = 0; i < Hide(24); i++)
        ((volatile UCHAR *)Hide((ULONG64)local))[i] = 0x41;
}

static void WaitForEver(void)
{
    KEVENT never;
    KeInitializeEvent(&never, NotificationEvent, FALSE);
    (void)KeWaitForSingleObject(&never, Executive, KernelMode, FALSE, NULL);
}

static void FreeTwice(void)
{
    void *block = ExAllocatePoolWithTag(NonPagedPoolNx, 16, CARD_TAG);
    ExFreePoolWithTag(block, CARD_TAG);
    ExFreePoolWithTag(block, CARD_TAG);
}

static void SetEventAboveDispatch(void)
{
    KIRQL irql = KfRaiseIrql(DISPATCH_LEVEL + 1);
    KEVENT event;
    KeInitializeEvent(&event, NotificationEvent, FALSE);
    KeSetEvent(&event, 0, FALSE);
    KeLowerIrql(irql);
}

static const ULONG Constant = 1;

DEED_OF(Nothing, )
DEED_OF(ReadNull, Act->Buffer[0] = *(volatile UCHAR *)Hide(0x18))
DEED_OF(WriteConstant, *(volatile ULONG *)Hide((ULONG64)&Constant) = 2)
DEED_OF(WildPointer, Act->Buffer[0] = *(volatile UCHAR *)Hide(0xCDCDCDCDCDCDCDCD))
DEED_OF(CallNull, ((void (*)(void))Hide(0))())
DEED_OF(RunData, ((void (*)(void))Hide((ULONG64)&Constant))())
DEED_OF(BadArgument, KeInitializeEvent((PKEVENT)Hide(8), NotificationEvent, FALSE))
DEED_OF(Overrun, ((volatile UCHAR *)Act->Buffer)[Act->Length] = 1)
DEED_OF(Overread, (void)((volatile UCHAR *)Act->Buffer)[Act->Length + 3])
DEED_OF(Breakpoint, __asm__ volatile("int3"))
DEED_OF(Assertion, __asm__ volatile("int $0x2C"))
DEED_OF(FailFast, __asm__ volatile("int $0x29" : : "c"(3)))
DEED_OF(SmashStack, Smash())
DEED_OF(Illegal, __asm__ volatile("ud2"))
DEED_OF(Privileged, __asm__ volatile("hlt"))
DEED_OF(Divide, Act->Buffer[0] = (UCHAR)(Hide(1) / Hide(0)))
DEED_OF(Overflow, (void)Recurse(1))
DEED_OF(BugCheck, KeBugCheckEx(0xDEADDEAD, 1, 2, 3, 0x55))
DEED_OF(DoubleFree, FreeTwice())
DEED_OF(Spin, SpinForEver())
DEED_OF(Wait, WaitForEver())
DEED_OF(Port, __asm__ volatile("outb %%al, $0x80" : : "a"(0)))
DEED_OF(MissingFunction, NoSuchFunction())
DEED_OF(MissingVariable, Act->Buffer[0] = (UCHAR)NoSuchVariable)
DEED_OF(Leak, (void)ExAllocatePoolWithTag(NonPagedPoolNx, 16, CARD_TAG))
DEED_OF(Unchecked, *(volatile UCHAR *)ExAllocatePoolWithTag(NonPagedPoolNx, 16, CARD_TAG) = 1)
DEED_OF(WrongIrql, SetEventAboveDispatch())

DEFINE_DEED(Pend)
{
    return NDIS_STATUS_PENDING;
}

DEFINE_DEED(Fail)
{
    return NDIS_STATUS_FAILURE;
}

const DEED Stops[] = {
    {"nothing", Nothing},
    {"null", ReadNull},
    {"constant", WriteConstant},
    {"wild", WildPointer},
    {"call_null", CallNull},
    {"run_data", RunData},
    {"argument", BadArgument},
    {"overrun", Overrun},
    {"overread", Overread},
    {"breakpoint", Breakpoint},
    {"assertion", Assertion},
    {"fail_fast", FailFast},
    {"smash", SmashStack},
    {"illegal", Illegal},
    {"privileged", Privileged},
    {"divide", Divide},
    {"overflow", Overflow},
    {"bug_check", BugCheck},
    {"double_free", DoubleFree},
    {"spin", Spin},
    {"wait", Wait},
    {"port", Port},
    {"function", MissingFunction},
    {"variable", MissingVariable},
    {"leak", Leak},
    {"unchecked", Unchecked},
    {"irql", WrongIrql},
    {"pend", Pend},
    {"fail", Fail},
    {0},
};
