/*
 * The fuzzer of the protocol's RSS memory, which reads what any program sent and any card answered. The input is a
 * sequence of requests that have ended: each a kind, a status, a length, the bytes that it claims, and its buffer.
 */
#include "../../../driver/protocol/rss_memory.h"
#include "../support/fibers.h"
#include "../support/requests.h"
#include "bytes.h"
#include "oid_buffer.h"

#define MAX_STEPS 16

typedef enum KIND { QUERY, STATISTICS, SET_V1, SET_V2, MOVE, KINDS } KIND;

static const struct {
    NDIS_REQUEST_TYPE Type;
    NDIS_OID Oid;
} Kinds[KINDS] = {
    {NdisRequestQueryInformation, OID_GEN_RECEIVE_SCALE_PARAMETERS},
    {NdisRequestQueryStatistics, OID_GEN_RECEIVE_SCALE_PARAMETERS},
    {NdisRequestSetInformation, OID_GEN_RECEIVE_SCALE_PARAMETERS},
    {NdisRequestSetInformation, OID_GEN_RECEIVE_SCALE_PARAMETERS_V2},
    {NdisRequestMethod, OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES},
};

static const NDIS_STATUS Statuses[] = {NDIS_STATUS_SUCCESS, NDIS_STATUS_NOT_SUPPORTED, NDIS_STATUS_REQUEST_ABORTED,
                                       NDIS_STATUS_NO_QUEUES};

static RSS_MEMORY Memory;

/* What unbind and the library rely on. */
static void CheckView(const NDISOID_RSS_VIEW *View)
{
    CHECK(View->Enabled <= 1 && (View->KeyLength == 0 || View->KeyLength == NDISOID_RSS_KEY_LENGTH));
    CHECK(View->Entries <= NDISOID_RSS_MAX_ENTRIES && __builtin_popcount(View->Entries) <= 1);
    for (ULONG i = View->Entries; i != 0 && i < NDISOID_RSS_MAX_ENTRIES; i++)
        CHECK(View->Table[i] == View->Table[i % View->Entries]);
}

static void RunStep(READER *Reader)
{
    KIND kind = Take(Reader, 1) % KINDS;
    NDIS_STATUS status = Statuses[Take(Reader, 1) % ARRAYSIZE(Statuses)];
    ULONG length = Take(Reader, 1);
    OID_BUFFER buffer = {.Data = length != 0 ? calloc(1, length) : NULL, .InputLength = length, .OutputLength = length};
    buffer.BytesWritten = Take(Reader, 1);
    TakeBytes(Reader, buffer.Data, length);
    NDIS_OID_REQUEST request = {.RequestType = Kinds[kind].Type, .DATA.Oid = Kinds[kind].Oid};
    OidBufferStore(&request, &buffer);
    RssMarkRequest(&request, FALSE);

    /* A card can leave anything in the request. */
    OidBufferStore(&request, &(OID_BUFFER){NULL, MAXULONG, MAXULONG, .BytesWritten = buffer.BytesWritten});
    NDISOID_RSS_MEMORY known, again;
    RssRemember(&Memory, &request, status);
    RssRecall(&Memory, &known);
    CHECK_INITIALIZED(&known, sizeof(known));
    CheckView(&known.Actual);
    CheckView(&known.Recorded);

    /* A record that only repeats itself is no news. */
    if (kind <= STATISTICS) {
        RssRemember(&Memory, &request, status);
        RssRecall(&Memory, &again);
        CHECK(__builtin_bcmp(&known, &again, sizeof(known)) == 0);
    }
    free(buffer.Data);
}

int LLVMFuzzerTestOneInput(const uint8_t *Data, size_t Size)
{
    READER reader = {Data, Size};
    SimThread.Topology = (SIM_TOPOLOGY){{4}};
    memset(&Memory, 0, sizeof(Memory));
    RssMemoryInitialize(&Memory);
    /* The fibers take a long run of locks without a wait for a livelock. */
    FiberSettle();
    for (int i = 0; i < MAX_STEPS && reader.Left != 0; i++)
        RunStep(&reader);
    return 0;
}

static void PutStep(KIND Kind, const void *Bytes, ULONG Length)
{
    Put(Kind, 2);
    Put(Length << 8 | Length, 2);
    PutBytes(Bytes, Length);
}

void WriteSeeds(void)
{
    struct {
        NDIS_RECEIVE_SCALE_PARAMETERS Head;
        PROCESSOR_NUMBER Table[2];
    } v1 = {{.Header = {NDIS_OBJECT_TYPE_RSS_PARAMETERS, NDIS_RECEIVE_SCALE_PARAMETERS_REVISION_3, sizeof(v1.Head)},
             .HashInformation = NdisHashFunctionToeplitz | NDIS_HASH_IPV4,
             .IndirectionTableSize = sizeof(v1.Table),
             .IndirectionTableOffset = sizeof(v1.Head),
             .HashSecretKeySize = NDISOID_RSS_KEY_LENGTH},
            {{0, 0, 0}, {0, 1, 0}}};
    NDIS_RECEIVE_SCALE_PARAMETERS_V2 v2 = RssParameters(2, 4);
    MOVES moves;
    ULONG length = FillMoves(&moves, 1, (PROCESSOR_NUMBER){0, 2, 0});
    moves.Entries[0].EntryStatus = NDIS_STATUS_SUCCESS;
    for (KIND first = QUERY; first <= SET_V1; first++) {
        PutStep(first, &v1, sizeof(v1));
        PutStep(MOVE, &moves, length);
        PutStep(SET_V2, &v2, sizeof(v2));
        PutStep(STATISTICS, &v1, sizeof(v1));
        SaveSeed();
    }
}
