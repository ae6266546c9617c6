/* Reads RSS parameters that nobody has validated, and applies them to a view. Any IRQL, no locks. */
#include "rss_memory.h"

static BOOLEAN Fits(_In_ ULONG Offset, _In_ ULONG Size, _In_ ULONG Length)
{
    return (ULONG64)Offset + Size <= Length;
}

static const UCHAR *FindKey(_In_ const UCHAR *Data, _In_ ULONG Length, _In_ ULONG Offset, _In_ ULONG Size)
{
    return Size == NDISOID_RSS_KEY_LENGTH && Fits(Offset, Size, Length) ? Data + Offset : NULL;
}

static ULONG CheckEntries(_In_ ULONG Entries)
{
    return Entries != 0 && Entries <= NDISOID_RSS_MAX_ENTRIES && (Entries & (Entries - 1)) == 0 ? Entries : MAXULONG;
}

_Use_decl_annotations_
BOOLEAN RssReadV1(const UCHAR *Data, ULONG Length, BOOLEAN IsSet, RSS_CHANGE *Change)
{
    NDIS_RECEIVE_SCALE_PARAMETERS Parameters = {0};
    ULONG Unchanged;

    *Change = (RSS_CHANGE){.DefaultProcessor = NDISOID_RSS_NOWHERE};
    if (Length < NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_REVISION_1)
        return FALSE;
    RtlCopyMemory(&Parameters, Data, Length < sizeof(Parameters) ? Length : sizeof(Parameters));
    /* An answer may repeat the flags of the last set, and has every part all the same. */
    Unchanged = IsSet ? Parameters.Flags : 0;
    if ((Unchanged & NDIS_RSS_PARAM_FLAG_HASH_INFO_UNCHANGED) == 0)
        Change->HashInformation = Parameters.HashInformation;
    Change->Enabled = (Parameters.Flags & NDIS_RSS_PARAM_FLAG_DISABLE_RSS) == 0 &&
                      ((Unchanged & NDIS_RSS_PARAM_FLAG_HASH_INFO_UNCHANGED) != 0 ||
                       NDIS_RSS_HASH_FUNC_FROM_HASH_INFO(Parameters.HashInformation) != 0);
    if (!Change->Enabled)
        Change->HashInformation = 0;
    if (!Change->Enabled && IsSet) {
        /* The adapter goes back to how it began, or NDIS gathers its table on a processor that nothing reports. */
        Change->Entries = MAXULONG;
        return TRUE;
    }

    if (Change->Enabled && (Unchanged & NDIS_RSS_PARAM_FLAG_HASH_KEY_UNCHANGED) == 0)
        Change->Key = FindKey(Data, Length, Parameters.HashSecretKeyOffset, Parameters.HashSecretKeySize);
    if ((Unchanged & NDIS_RSS_PARAM_FLAG_ITABLE_UNCHANGED) == 0) {
        /* The entries of revision 1 are single bytes. */
        BOOLEAN Readable = Parameters.Header.Revision >= NDIS_RECEIVE_SCALE_PARAMETERS_REVISION_2 &&
                           Fits(Parameters.IndirectionTableOffset, Parameters.IndirectionTableSize, Length);
        Change->Entries =
            CheckEntries(Readable ? Parameters.IndirectionTableSize / (ULONG)sizeof(PROCESSOR_NUMBER) : 0);
        if (Change->Entries != MAXULONG)
            Change->Table = Data + Parameters.IndirectionTableOffset;
    }
    if ((Unchanged & NDIS_RSS_PARAM_FLAG_DEFAULT_PROCESSOR_UNCHANGED) == 0 && Length >= sizeof(Parameters) &&
        Parameters.Header.Revision >= NDIS_RECEIVE_SCALE_PARAMETERS_REVISION_3)
        Change->DefaultProcessor = RssPackProcessor(Parameters.DefaultProcessorNumber);
    return TRUE;
}

_Use_decl_annotations_
BOOLEAN RssReadV2(const UCHAR *Data, ULONG Length, RSS_CHANGE *Change)
{
    NDIS_RECEIVE_SCALE_PARAMETERS_V2 Parameters;

    *Change = (RSS_CHANGE){.DefaultProcessor = NDISOID_RSS_NOWHERE};
    if (Length < sizeof(Parameters))
        return FALSE;
    RtlCopyMemory(&Parameters, Data, sizeof(Parameters));
    if ((Parameters.Flags & NDIS_RECEIVE_SCALE_PARAM_NUMBER_OF_QUEUES_CHANGED) != 0)
        Change->Queues = Parameters.NumberOfQueues;
    if ((Parameters.Flags & NDIS_RECEIVE_SCALE_PARAM_NUMBER_OF_ENTRIES_CHANGED) != 0)
        Change->Entries = CheckEntries(Parameters.NumberOfIndirectionTableEntries);

    /* The hash and the key count only in a set that enables RSS. */
    Change->Enabled = (Parameters.Flags & NDIS_RECEIVE_SCALE_PARAM_ENABLE_RSS) != 0;
    if (Change->Enabled && (Parameters.Flags & NDIS_RECEIVE_SCALE_PARAM_HASH_INFO_CHANGED) != 0) {
        Change->Enabled = NDIS_RSS_HASH_FUNC_FROM_HASH_INFO(Parameters.HashInformation) != 0;
        Change->HashInformation = Change->Enabled ? Parameters.HashInformation : 0;
    }
    if (Change->Enabled && (Parameters.Flags & NDIS_RECEIVE_SCALE_PARAM_HASH_KEY_CHANGED) != 0)
        Change->Key = FindKey(Data, Length, Parameters.HashSecretKeyOffset, Parameters.HashSecretKeySize);
    return TRUE;
}

_Use_decl_annotations_
VOID RssForgetTable(NDISOID_RSS_VIEW *View)
{
    View->Entries = 0;
    for (ULONG Index = 0; Index < NDISOID_RSS_MAX_ENTRIES; Index++)
        View->Table[Index] = NDISOID_RSS_NOWHERE;
}

_Use_decl_annotations_
VOID RssRepeatTable(NDISOID_RSS_VIEW *View)
{
    for (ULONG Index = View->Entries; Index != 0 && Index < NDISOID_RSS_MAX_ENTRIES; Index++)
        View->Table[Index] = View->Table[Index - View->Entries];
}

_Use_decl_annotations_
VOID RssApplyChange(NDISOID_RSS_VIEW *View, const RSS_CHANGE *Change)
{
    View->Enabled = Change->Enabled;
    if (Change->HashInformation != 0)
        View->HashInformation = Change->HashInformation;
    if (Change->Key != NULL) {
        View->KeyLength = sizeof(View->Key);
        RtlCopyMemory(View->Key, Change->Key, sizeof(View->Key));
    }
    if (Change->Entries == MAXULONG)
        RssForgetTable(View);
    else if (Change->Entries != 0)
        View->Entries = Change->Entries;
    for (SIZE_T Index = 0; Change->Table != NULL && Index < View->Entries; Index++) {
        PROCESSOR_NUMBER Processor;
        RtlCopyMemory(&Processor, Change->Table + Index * sizeof(Processor), sizeof(Processor));
        View->Table[Index] = RssPackProcessor(Processor);
    }
    RssRepeatTable(View);
    if (Change->DefaultProcessor != NDISOID_RSS_NOWHERE)
        View->DefaultProcessor = Change->DefaultProcessor;
}

_Use_decl_annotations_
BOOLEAN RssHasDiverged(const NDISOID_RSS_MEMORY *Known)
{
    const NDISOID_RSS_VIEW *Actual = &Known->Actual;
    const NDISOID_RSS_VIEW *Recorded = &Known->Recorded;
    BOOLEAN Differs = Actual->Entries != Recorded->Entries || Actual->DefaultProcessor != Recorded->DefaultProcessor;

    for (ULONG Index = 0; Index < NDISOID_RSS_MAX_ENTRIES; Index++)
        Differs |= Actual->Table[Index] != Recorded->Table[Index];
    return Differs && Recorded->Entries != 0;
}
