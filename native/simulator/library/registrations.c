/* Each registration is a record in pool, so that one which a driver forgets is reported as a leak. */
#include "library.h"

typedef struct REGISTRATION {
    LIST_ENTRY Link;
    const void *Key;
    const char *What;
} REGISTRATION;

static SIM_LOCK Lock;
static LIST_ENTRY Registrations; /* newest first */

static REGISTRATION *Find(const void *Key, const char *What)
{
    SIM_FOR_EACH (entry, &Registrations) {
        REGISTRATION *registration = CONTAINING_RECORD(entry, REGISTRATION, Link);
        if (registration->Key == Key && registration->What == What)
            return registration;
    }
    return NULL;
}

void SimRegister(const void *Key, const char *What)
{
    REGISTRATION *registration = SimAllocateRecord(sizeof(*registration), What);
    *registration = (REGISTRATION){.Key = Key, .What = What};
    SimLock(&Lock);
    InsertHeadList(SimList(&Registrations), &registration->Link);
    SimUnlock(&Lock);
}

BOOLEAN SimUnregister(const void *Key, const char *What)
{
    SimLock(&Lock);
    REGISTRATION *registration = Find(Key, What);
    if (registration != NULL)
        RemoveEntryList(&registration->Link);
    SimUnlock(&Lock);
    if (registration == NULL)
        return FALSE;
    SimFreeObject(registration);
    return TRUE;
}

BOOLEAN SimIsRegistered(const void *Key, const char *What)
{
    SimLock(&Lock);
    BOOLEAN found = Find(Key, What) != NULL;
    SimUnlock(&Lock);
    return found;
}
