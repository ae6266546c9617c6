/* Clocks, the calendar and random numbers. The machine keeps UTC, and never sleeps as far as its clocks go. */
#include "library.h"

#define TIME_INCREMENT 156250
#define TICKS_PER_MS 10000
#define MS_PER_DAY 86400000
#define FIRST_YEAR 1601
#define LAST_YEAR 30827
#define SECONDS_TO_1970 11644473600

void KeQuerySystemTimePrecise(PLARGE_INTEGER Time)
{
    Time->QuadPart = SimSystemTime();
}

ULONG64 KeQueryInterruptTimePrecise(PULONG64 Counter)
{
    /* The performance counter has the same unit. */
    *Counter = KeQueryUnbiasedInterruptTime();
    return *Counter;
}

ULONG64 KeQueryUnbiasedInterruptTimePrecise(PULONG64 Counter)
{
    return KeQueryInterruptTimePrecise(Counter);
}

ULONG KeQueryTimeIncrement(void)
{
    return TIME_INCREMENT;
}

void NdisGetSystemUpTimeEx(PLARGE_INTEGER Milliseconds)
{
    Milliseconds->QuadPart = (LONGLONG)(KeQueryUnbiasedInterruptTime() / TICKS_PER_MS);
}

void ExSystemTimeToLocalTime(PLARGE_INTEGER System, PLARGE_INTEGER Local)
{
    *Local = *System;
}

void ExLocalTimeToSystemTime(PLARGE_INTEGER Local, PLARGE_INTEGER System)
{
    *System = *Local;
}

static LONGLONG DaysBefore(int Year)
{
    LONGLONG years = Year - FIRST_YEAR;
    return years * 365 + years / 4 - years / 100 + years / 400;
}

static int DaysIn(int Year, int Month)
{
    static const UCHAR days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[Month - 1] + (Month == 2 && DaysBefore(Year + 1) - DaysBefore(Year) == 366);
}

void RtlTimeToTimeFields(PLARGE_INTEGER Time, PTIME_FIELDS Fields)
{
    LONGLONG total = max(Time->QuadPart, 0) / TICKS_PER_MS, days = total / MS_PER_DAY, ms = total % MS_PER_DAY;
    int year = FIRST_YEAR + (int)(days / 366), month = 1;
    while (DaysBefore(year + 1) <= days)
        year++;
    LONGLONG day = days - DaysBefore(year);
    while (day >= DaysIn(year, month))
        day -= DaysIn(year, month++);
    *Fields = (TIME_FIELDS){
        .Year = (CSHORT)year,
        .Month = (CSHORT)month,
        .Day = (CSHORT)(day + 1),
        .Hour = (CSHORT)(ms / 3600000),
        .Minute = (CSHORT)(ms / 60000 % 60),
        .Second = (CSHORT)(ms / 1000 % 60),
        .Milliseconds = (CSHORT)(ms % 1000),
        .Weekday = (CSHORT)((days + 1) % 7), /* 1601 began on a Monday */
    };
}

BOOLEAN RtlTimeFieldsToTime(PTIME_FIELDS Fields, PLARGE_INTEGER Time)
{
    TIME_FIELDS at = *Fields;
    if (at.Year < FIRST_YEAR || at.Year > LAST_YEAR || at.Month < 1 || at.Month > 12 || at.Day < 1 ||
        at.Day > DaysIn(at.Year, at.Month) || (USHORT)at.Hour > 23 || (USHORT)at.Minute > 59 ||
        (USHORT)at.Second > 59 || (USHORT)at.Milliseconds > 999)
        return FALSE;
    LONGLONG days = DaysBefore(at.Year) + at.Day - 1;
    for (int month = 1; month < at.Month; month++)
        days += DaysIn(at.Year, month);
    Time->QuadPart =
        ((((days * 24 + at.Hour) * 60 + at.Minute) * 60 + at.Second) * 1000 + at.Milliseconds) * TICKS_PER_MS;
    return TRUE;
}

BOOLEAN RtlTimeToSecondsSince1970(PLARGE_INTEGER Time, PULONG Seconds)
{
    LONGLONG seconds = Time->QuadPart / TICKS_PER_MS / 1000 - SECONDS_TO_1970;
    if (seconds < 0 || seconds > MAXULONG)
        return FALSE;
    *Seconds = (ULONG)seconds;
    return TRUE;
}

/* SplitMix64's finalizer. */
static ULONG64 Mix(ULONG64 Value)
{
    Value = (Value ^ Value >> 30) * 0xBF58476D1CE4E5B9ull;
    Value = (Value ^ Value >> 27) * 0x94D049BB133111EBull;
    return Value ^ Value >> 31;
}

/* In Windows's range, but not its sequence. */
ULONG RtlRandomEx(PULONG Seed)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    *Seed += 0x9E3779B9;
    return (ULONG)(Mix(*Seed) % MAXLONG);
}

ULONG RtlRandom(PULONG Seed)
{
    return RtlRandomEx(Seed);
}

NTSTATUS ExUuidCreate(GUID *Uuid)
{
    static volatile int count;
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    ULONG64 first = Mix((ULONG64)SimSystemTime()), halves[] = {first, Mix(first + (ULONG)AtomicAdd(&count, 1))};
    memcpy(Uuid, halves, sizeof(*Uuid));
    Uuid->Data3 = (Uuid->Data3 & 0x0FFF) | 0x4000;
    Uuid->Data4[0] = (Uuid->Data4[0] & 0x3F) | 0x80;
    return STATUS_SUCCESS;
}
