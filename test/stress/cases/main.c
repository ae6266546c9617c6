#include "cases.h"

void BeginWith(ROUTE Route, SIM_ADD_ADAPTER Description)
{
    WorldBegin(Route, &Description);
    CHECK(WorldAdd() && WorldOpen(FIRST, NDISOID_OPEN_UNSAFE) && WorldOpen(SECOND, NDISOID_OPEN_UNSAFE));
}

void Begin(ROUTE Route)
{
    BeginWith(Route, DescribeAdapter(SIM_VIRTUAL_DRIVER, 1));
}

CALL *Start(int Handle, REQUEST Request)
{
    return WorldStart(Handle, NewBatch(&Request, 1));
}

const CALL *Expect(int Handle, REQUEST Request, NDIS_STATUS Status)
{
    const CALL *call = WorldAwait(Handle, NewBatch(&Request, 1));
    CHECK(Answered(call, 0, Status));
    return call;
}

void Inject(NDISOID_LAB_FAULT Fault, NDIS_STATUS Status)
{
    Expect(SECOND, Set(OID_LAB_INJECT, SYNCHRONOUS, &Fault, sizeof(Fault)), Status);
}

int main(void)
{
    static const CASE *const lists[] = {Findings, Limits, Play, Refusals};
    int count = 0;
    for (size_t i = 0; i < ARRAYSIZE(lists); i++) {
        for (const CASE *next = lists[i]; next->Run != NULL; next++, count++) {
            Describe("the case was %s", next->Name);
            next->Run();
            WorldEnd();
        }
    }
    printf("%d cases\n", count);
    return 0;
}
