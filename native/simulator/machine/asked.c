/* The changes of state that a miniport asks for itself. Each happens later, as a command, if the state then allows it.
 */
#include <stdlib.h>

#include "../ndis/adapter.h"
#include "machine.h"

typedef struct ASKED {
    SIM_WORK Work;
    SIM_COMMAND Command;
} ASKED;

static SIM_WORK_QUEUE Queue;

static void Run(SIM_WORK *Work)
{
    SIM_COMMAND_RESULT result;
    ASKED *asked = CONTAINING_RECORD(Work, ASKED, Work);
    (void)SimRunCommand(asked->Command, &result);
    free(asked);
}

static NDIS_STATUS Ask(const SIM_ADAPTER *Adapter, unsigned Command)
{
    ASKED *asked = malloc(sizeof(*asked));
    if (asked == NULL)
        return NDIS_STATUS_FAILURE;
    asked->Command = (SIM_COMMAND){.Adapter = Adapter->Id, .Command = Command};
    SimQueueWork(&Queue, &asked->Work, Run);
    return NDIS_STATUS_SUCCESS;
}

void NdisMResetMiniport(NDIS_HANDLE Miniport)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    (void)Ask(SimAdapterFromHandle(Miniport, __func__), SIM_COMMAND_RESET);
}

NDIS_STATUS NdisMRemoveMiniport(NDIS_HANDLE Miniport)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    return Ask(SimAdapterFromHandle(Miniport, __func__), SIM_COMMAND_HALT);
}
