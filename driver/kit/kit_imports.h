/* The functions that the simulator supplies only to other people's drivers. No driver of this project includes it. */
#pragma once

#include "kit_ndis_library.h"
#include "kit_registry.h"

/* Bitmaps */

VOID RtlInitializeBitMap(PRTL_BITMAP map, PULONG buffer, ULONG bits);
VOID RtlSetBit(PRTL_BITMAP map, ULONG bit);
VOID RtlClearBit(PRTL_BITMAP map, ULONG bit);
BOOLEAN RtlTestBit(PRTL_BITMAP map, ULONG bit);
VOID RtlSetBits(PRTL_BITMAP map, ULONG start, ULONG count);
VOID RtlClearBits(PRTL_BITMAP map, ULONG start, ULONG count);
VOID RtlSetAllBits(PRTL_BITMAP map);
VOID RtlClearAllBits(PRTL_BITMAP map);
BOOLEAN RtlAreBitsSet(PRTL_BITMAP map, ULONG start, ULONG count);
BOOLEAN RtlAreBitsClear(PRTL_BITMAP map, ULONG start, ULONG count);
ULONG RtlFindClearBits(PRTL_BITMAP map, ULONG count, ULONG hint);
ULONG RtlFindSetBits(PRTL_BITMAP map, ULONG count, ULONG hint);
ULONG RtlFindClearBitsAndSet(PRTL_BITMAP map, ULONG count, ULONG hint);
ULONG RtlFindSetBitsAndClear(PRTL_BITMAP map, ULONG count, ULONG hint);
ULONG RtlNumberOfSetBits(PRTL_BITMAP map);
ULONG RtlNumberOfClearBits(PRTL_BITMAP map);
CCHAR RtlFindLeastSignificantBit(ULONGLONG set);
CCHAR RtlFindMostSignificantBit(ULONGLONG set);
ULONG RtlNumberOfSetBitsUlongPtr(ULONG_PTR set);

/* Deferred */

VOID KeInitializeThreadedDpc(PKDPC dpc, PKDEFERRED_ROUTINE routine, PVOID context);
VOID KeSetImportanceDpc(PKDPC dpc, KDPC_IMPORTANCE importance);
NTSTATUS KeSetTargetProcessorDpcEx(PKDPC dpc, PPROCESSOR_NUMBER processor);
VOID KeSetTargetProcessorDpc(PKDPC dpc, CCHAR number);
NTSTATUS KeQueryDpcWatchdogInformation(PKDPC_WATCHDOG_INFORMATION information);
LOGICAL KeShouldYieldProcessor(VOID);
ULONG IoSizeofWorkItem(VOID);
VOID IoInitializeWorkItem(PVOID owner, PIO_WORKITEM item);
VOID IoUninitializeWorkItem(PIO_WORKITEM item);
VOID IoQueueWorkItemEx(PIO_WORKITEM item, PIO_WORKITEM_ROUTINE_EX routine, WORK_QUEUE_TYPE queue, PVOID context);
VOID ExQueueWorkItem(PWORK_QUEUE_ITEM item, WORK_QUEUE_TYPE queue);
NDIS_HANDLE NdisAllocateIoWorkItem(NDIS_HANDLE owner);
VOID NdisQueueIoWorkItem(NDIS_HANDLE item, NDIS_IO_WORKITEM_ROUTINE routine, PVOID context);
VOID NdisFreeIoWorkItem(NDIS_HANDLE item);

/* Derived lists */

PNET_BUFFER_LIST NdisAllocateCloneNetBufferList(PNET_BUFFER_LIST original, NDIS_HANDLE listPool, NDIS_HANDLE bufferPool,
                                                ULONG flags);
VOID NdisFreeCloneNetBufferList(PNET_BUFFER_LIST clone, ULONG flags);
PNET_BUFFER_LIST NdisAllocateFragmentNetBufferList(PNET_BUFFER_LIST original, NDIS_HANDLE listPool,
                                                   NDIS_HANDLE bufferPool, ULONG start, ULONG longest, ULONG delta,
                                                   ULONG spare, ULONG flags);
VOID NdisFreeFragmentNetBufferList(PNET_BUFFER_LIST fragments, ULONG delta, ULONG flags);
PNET_BUFFER_LIST NdisAllocateReassembledNetBufferList(PNET_BUFFER_LIST fragments, NDIS_HANDLE pool, ULONG start,
                                                      ULONG delta, ULONG spare, ULONG flags);
VOID NdisFreeReassembledNetBufferList(PNET_BUFFER_LIST reassembled, ULONG delta, ULONG flags);
VOID NdisCopySendNetBufferListInfo(PNET_BUFFER_LIST to, const NET_BUFFER_LIST *from);
VOID NdisCopyReceiveNetBufferListInfo(PNET_BUFFER_LIST to, const NET_BUFFER_LIST *from);

/* Device */

NTSTATUS IoOpenDeviceRegistryKey(PDEVICE_OBJECT physical, ULONG kind, ACCESS_MASK access, PHANDLE handle);
NTSTATUS IoGetDeviceProperty(PDEVICE_OBJECT physical, DEVICE_REGISTRY_PROPERTY property, ULONG room, PVOID buffer,
                             PULONG needed);
NDIS_STATUS NdisMQueryAdapterInstanceName(PNDIS_STRING name, NDIS_HANDLE miniport);

/* Events */

LONG KeResetEvent(PKEVENT event);
LONG KeReadStateEvent(PKEVENT event);
LONG KePulseEvent(PKEVENT event, KPRIORITY increment, BOOLEAN wait);
LONG KeReadStateMutex(PKMUTEX mutex);
VOID KeInitializeSemaphore(PKSEMAPHORE semaphore, LONG count, LONG limit);
LONG KeReleaseSemaphore(PKSEMAPHORE semaphore, KPRIORITY increment, LONG count, BOOLEAN wait);
LONG KeReadStateSemaphore(PKSEMAPHORE semaphore);
NTSTATUS KeWaitForMultipleObjects(ULONG count, PVOID *objects, WAIT_TYPE type, KWAIT_REASON reason,
                                  KPROCESSOR_MODE mode, BOOLEAN alertable, PLARGE_INTEGER timeout, PKWAIT_BLOCK blocks);
NTSTATUS ZwWaitForSingleObject(HANDLE handle, BOOLEAN alertable, PLARGE_INTEGER timeout);
NTSTATUS KeDelayExecutionThread(KPROCESSOR_MODE mode, BOOLEAN alertable, PLARGE_INTEGER interval);
VOID KeStallExecutionProcessor(ULONG microseconds);
VOID NdisMSleep(ULONG microseconds);
VOID NdisInitializeEvent(PNDIS_EVENT event);
VOID NdisSetEvent(PNDIS_EVENT event);
VOID NdisResetEvent(PNDIS_EVENT event);
BOOLEAN NdisWaitEvent(PNDIS_EVENT event, UINT milliseconds);
PKEVENT IoCreateNotificationEvent(PUNICODE_STRING name, PHANDLE handle);
PKEVENT IoCreateSynchronizationEvent(PUNICODE_STRING name, PHANDLE handle);

/* Lists */

PLIST_ENTRY ExInterlockedInsertHeadList(PLIST_ENTRY head, PLIST_ENTRY entry, PKSPIN_LOCK lock);
PLIST_ENTRY ExInterlockedInsertTailList(PLIST_ENTRY head, PLIST_ENTRY entry, PKSPIN_LOCK lock);
PLIST_ENTRY ExInterlockedRemoveHeadList(PLIST_ENTRY head, PKSPIN_LOCK lock);
PSINGLE_LIST_ENTRY ExInterlockedPushEntryList(PSINGLE_LIST_ENTRY head, PSINGLE_LIST_ENTRY entry, PKSPIN_LOCK lock);
PSINGLE_LIST_ENTRY ExInterlockedPopEntryList(PSINGLE_LIST_ENTRY head, PKSPIN_LOCK lock);
ULONG ExInterlockedAddUlong(PULONG addend, ULONG increment, PKSPIN_LOCK lock);
LARGE_INTEGER ExInterlockedAddLargeInteger(PLARGE_INTEGER addend, LARGE_INTEGER increment, PKSPIN_LOCK lock);
VOID InitializeSListHead(PSLIST_HEADER head);
USHORT ExQueryDepthSList(PSLIST_HEADER head);
PSLIST_ENTRY FirstEntrySList(PSLIST_HEADER head);
PSLIST_ENTRY InterlockedPushListSList(PSLIST_HEADER head, PSLIST_ENTRY first, PSLIST_ENTRY last, ULONG count);
PSLIST_ENTRY ExpInterlockedPushEntrySList(PSLIST_HEADER head, PSLIST_ENTRY entry);
PSLIST_ENTRY ExpInterlockedPopEntrySList(PSLIST_HEADER head);
PSLIST_ENTRY ExpInterlockedFlushSList(PSLIST_HEADER head);

/* Lookasides */

VOID ExInitializeNPagedLookasideList(PNPAGED_LOOKASIDE_LIST list, PALLOCATE_FUNCTION allocate, PFREE_FUNCTION free,
                                     ULONG flags, SIZE_T size, ULONG tag, USHORT depth);
VOID ExInitializePagedLookasideList(PPAGED_LOOKASIDE_LIST list, PALLOCATE_FUNCTION allocate, PFREE_FUNCTION free,
                                    ULONG flags, SIZE_T size, ULONG tag, USHORT depth);
NTSTATUS ExInitializeLookasideListEx(PLOOKASIDE_LIST_EX list, PALLOCATE_FUNCTION_EX allocate, PFREE_FUNCTION_EX free,
                                     POOL_TYPE type, ULONG flags, SIZE_T size, ULONG tag, USHORT depth);
VOID ExDeleteNPagedLookasideList(PNPAGED_LOOKASIDE_LIST list);
VOID ExDeletePagedLookasideList(PPAGED_LOOKASIDE_LIST list);
VOID ExDeleteLookasideListEx(PLOOKASIDE_LIST_EX list);
VOID ExFlushLookasideListEx(PLOOKASIDE_LIST_EX list);
PVOID ExAllocateFromNPagedLookasideList(PNPAGED_LOOKASIDE_LIST list);
PVOID ExAllocateFromPagedLookasideList(PPAGED_LOOKASIDE_LIST list);
PVOID ExAllocateFromLookasideListEx(PLOOKASIDE_LIST_EX list);
VOID ExFreeToNPagedLookasideList(PNPAGED_LOOKASIDE_LIST list, PVOID entry);
VOID ExFreeToPagedLookasideList(PPAGED_LOOKASIDE_LIST list, PVOID entry);
VOID ExFreeToLookasideListEx(PLOOKASIDE_LIST_EX list, PVOID entry);

/* MDLs */

SIZE_T MmSizeOfMdl(PVOID address, SIZE_T length);
PMDL IoAllocateMdl(PVOID address, ULONG length, BOOLEAN secondary, BOOLEAN chargeQuota, PIRP irp);
VOID IoFreeMdl(PMDL mdl);
VOID MmBuildMdlForNonPagedPool(PMDL mdl);
VOID IoBuildPartialMdl(PMDL source, PMDL target, PVOID address, ULONG length);
VOID MmProbeAndLockPages(PMDL mdl, KPROCESSOR_MODE mode, LOCK_OPERATION operation);
VOID MmUnlockPages(PMDL mdl);
PVOID MmMapLockedPagesSpecifyCache(PMDL mdl, KPROCESSOR_MODE mode, MEMORY_CACHING_TYPE caching, PVOID wanted,
                                   ULONG bugCheckOnFailure, ULONG priority);
PVOID MmMapLockedPages(PMDL mdl, KPROCESSOR_MODE mode);
VOID MmUnmapLockedPages(PVOID address, PMDL mdl);
PMDL MmAllocatePagesForMdlEx(PHYSICAL_ADDRESS lowest, PHYSICAL_ADDRESS highest, PHYSICAL_ADDRESS skip, SIZE_T size,
                             MEMORY_CACHING_TYPE caching, ULONG flags);
PMDL MmAllocatePagesForMdl(PHYSICAL_ADDRESS lowest, PHYSICAL_ADDRESS highest, PHYSICAL_ADDRESS skip, SIZE_T size);
VOID MmFreePagesFromMdl(PMDL mdl);
PMDL NdisAllocateMdl(NDIS_HANDLE handle, PVOID address, ULONG length);
VOID NdisFreeMdl(PMDL mdl);

/* Memory */

PVOID ExAllocatePool(POOL_TYPE type, SIZE_T size);
PVOID ExAllocatePoolWithTagPriority(POOL_TYPE type, SIZE_T size, ULONG tag, EX_POOL_PRIORITY priority);
PVOID ExAllocatePoolWithQuotaTag(POOL_TYPE type, SIZE_T size, ULONG tag);
VOID ExFreePool(PVOID memory);
PVOID NdisAllocateMemoryWithTagPriority(NDIS_HANDLE handle, UINT length, ULONG tag, EX_POOL_PRIORITY priority);
NDIS_STATUS NdisAllocateMemoryWithTag(PVOID *memory, UINT length, ULONG tag);
VOID NdisFreeMemory(PVOID memory, UINT length, UINT flags);
VOID NdisFreeMemoryWithTag(PVOID memory, ULONG tag);
VOID NdisFreeMemoryWithTagPriority(NDIS_HANDLE handle, PVOID memory, ULONG tag);
ULONG KeGetRecommendedSharedDataAlignment(VOID);
ULONG NdisGetSharedDataAlignment(VOID);
PVOID MmAllocateContiguousMemory(SIZE_T size, PHYSICAL_ADDRESS highest);
PVOID MmAllocateContiguousMemorySpecifyCache(SIZE_T size, PHYSICAL_ADDRESS lowest, PHYSICAL_ADDRESS highest,
                                             PHYSICAL_ADDRESS boundary, MEMORY_CACHING_TYPE caching);
PVOID MmAllocateContiguousNodeMemory(SIZE_T size, PHYSICAL_ADDRESS lowest, PHYSICAL_ADDRESS highest,
                                     PHYSICAL_ADDRESS boundary, ULONG protection, NODE_REQUIREMENT node);
VOID MmFreeContiguousMemory(PVOID memory);
VOID MmFreeContiguousMemorySpecifyCache(PVOID memory, SIZE_T size, MEMORY_CACHING_TYPE caching);
PVOID MmAllocateNonCachedMemory(SIZE_T size);
VOID MmFreeNonCachedMemory(PVOID memory, SIZE_T size);
PHYSICAL_ADDRESS MmGetPhysicalAddress(PVOID address);
PVOID MmLockPagableDataSection(PVOID address);
VOID MmLockPagableSectionByHandle(PVOID handle);
VOID MmUnlockPagableImageSection(PVOID handle);
VOID ProbeForRead(volatile void *address, SIZE_T length, ULONG alignment);
VOID ProbeForWrite(volatile void *address, SIZE_T length, ULONG alignment);
SIZE_T RtlCompareMemory(const void *first, const void *second, SIZE_T length);
SIZE_T RtlCompareMemoryUlong(PVOID memory, SIZE_T length, ULONG pattern);

/* Mutexes */

VOID ExAcquireFastMutex(PFAST_MUTEX mutex);
BOOLEAN ExTryToAcquireFastMutex(PFAST_MUTEX mutex);
VOID ExReleaseFastMutex(PFAST_MUTEX mutex);
VOID ExAcquireFastMutexUnsafe(PFAST_MUTEX mutex);
VOID ExReleaseFastMutexUnsafe(PFAST_MUTEX mutex);
VOID KeInitializeGuardedMutex(PFAST_MUTEX mutex);
VOID KeAcquireGuardedMutex(PFAST_MUTEX mutex);
BOOLEAN KeTryToAcquireGuardedMutex(PFAST_MUTEX mutex);
VOID KeReleaseGuardedMutex(PFAST_MUTEX mutex);
VOID KeAcquireGuardedMutexUnsafe(PFAST_MUTEX mutex);
VOID KeReleaseGuardedMutexUnsafe(PFAST_MUTEX mutex);
VOID KeEnterGuardedRegion(VOID);
VOID KeLeaveGuardedRegion(VOID);
BOOLEAN KeAreApcsDisabled(VOID);
BOOLEAN KeAreAllApcsDisabled(VOID);
VOID ExInitializePushLock(PULONG_PTR lock);
VOID ExAcquirePushLockExclusiveEx(PULONG_PTR lock, ULONG flags);
VOID ExAcquirePushLockSharedEx(PULONG_PTR lock, ULONG flags);
VOID ExReleasePushLockExclusiveEx(PULONG_PTR lock, ULONG flags);
VOID ExReleasePushLockSharedEx(PULONG_PTR lock, ULONG flags);

/* Net buffer lists */

NDIS_HANDLE NdisAllocateNetBufferListPool(NDIS_HANDLE handle, const NET_BUFFER_LIST_POOL_PARAMETERS *parameters);
VOID NdisFreeNetBufferListPool(NDIS_HANDLE pool);
NDIS_STATUS NdisAllocateNetBufferListContext(PNET_BUFFER_LIST owner, USHORT size, USHORT spare, ULONG tag);
VOID NdisFreeNetBufferListContext(PNET_BUFFER_LIST owner, USHORT size);
PNET_BUFFER_LIST NdisAllocateNetBufferList(NDIS_HANDLE pool, USHORT contextSize, USHORT spare);
PNET_BUFFER_LIST NdisAllocateNetBufferAndNetBufferList(NDIS_HANDLE pool, USHORT contextSize, USHORT spare, PMDL chain,
                                                       ULONG offset, SIZE_T length);
VOID NdisFreeNetBufferList(PNET_BUFFER_LIST freed);
NDIS_HANDLE NdisGetPoolFromNetBufferList(const NET_BUFFER_LIST *owner);
NDIS_STATUS NdisRetreatNetBufferListDataStart(PNET_BUFFER_LIST owner, ULONG delta, ULONG spare,
                                              NET_BUFFER_ALLOCATE_MDL *allocateMdl, NET_BUFFER_FREE_MDL *freeMdl);
VOID NdisAdvanceNetBufferListDataStart(PNET_BUFFER_LIST owner, ULONG delta, BOOLEAN freeUnused,
                                       NET_BUFFER_FREE_MDL *freeMdl);
VOID NdisMIndicateReceiveNetBufferLists(NDIS_HANDLE miniport, PNET_BUFFER_LIST lists, NDIS_PORT_NUMBER port,
                                        ULONG count, ULONG flags);

/* Net buffers */

VOID NdisAdjustNetBufferCurrentMdl(PNET_BUFFER buffer);
NDIS_HANDLE NdisAllocateNetBufferPool(NDIS_HANDLE handle, const NET_BUFFER_POOL_PARAMETERS *parameters);
VOID NdisFreeNetBufferPool(NDIS_HANDLE pool);
PNET_BUFFER NdisAllocateNetBuffer(NDIS_HANDLE pool, PMDL chain, ULONG offset, SIZE_T length);
PNET_BUFFER NdisAllocateNetBufferMdlAndData(NDIS_HANDLE pool);
VOID NdisFreeNetBuffer(PNET_BUFFER buffer);
NDIS_HANDLE NdisGetPoolFromNetBuffer(const NET_BUFFER *buffer);
NDIS_STATUS NdisRetreatNetBufferDataStart(PNET_BUFFER buffer, ULONG delta, ULONG spare,
                                          NET_BUFFER_ALLOCATE_MDL *allocateMdl);
VOID NdisAdvanceNetBufferDataStart(PNET_BUFFER buffer, ULONG delta, BOOLEAN freeUnused, NET_BUFFER_FREE_MDL *freeMdl);
NDIS_STATUS NdisCopyFromNetBufferToNetBuffer(PNET_BUFFER to, ULONG toOffset, ULONG length, const NET_BUFFER *from,
                                             ULONG fromOffset, PULONG copied);
ULONG NdisQueryNetBufferPhysicalCount(PNET_BUFFER buffer);

/* Objects */

NTSTATUS ObCloseHandle(HANDLE handle, KPROCESSOR_MODE mode);
LONG_PTR ObfReferenceObject(PVOID object);
LONG_PTR ObfDereferenceObject(PVOID object);
LONG_PTR ObfReferenceObjectWithTag(PVOID object, ULONG tag);
LONG_PTR ObfDereferenceObjectWithTag(PVOID object, ULONG tag);
NTSTATUS ObReferenceObjectByPointer(PVOID object, ACCESS_MASK access, POBJECT_TYPE type, KPROCESSOR_MODE mode);
NTSTATUS ObReferenceObjectByHandle(HANDLE handle, ACCESS_MASK access, POBJECT_TYPE type, KPROCESSOR_MODE mode,
                                   PVOID *object, POBJECT_HANDLE_INFORMATION information);
NTSTATUS ObReferenceObjectByHandleWithTag(HANDLE handle, ACCESS_MASK access, POBJECT_TYPE type, KPROCESSOR_MODE mode,
                                          ULONG tag, PVOID *object, POBJECT_HANDLE_INFORMATION information);

/* Processors */

USHORT KeQueryActiveGroupCount(VOID);
ULONG KeQueryActiveProcessorCountEx(USHORT group);
ULONG KeQueryActiveProcessorCount(PKAFFINITY active);
KAFFINITY KeQueryActiveProcessors(VOID);
USHORT KeQueryMaximumGroupCount(VOID);
ULONG KeQueryMaximumProcessorCount(VOID);
ULONG KeQueryMaximumProcessorCountEx(USHORT group);
ULONG KeGetProcessorIndexFromNumber(PPROCESSOR_NUMBER processor);
NTSTATUS KeGetProcessorNumberFromIndex(ULONG index, PPROCESSOR_NUMBER processor);
USHORT KeGetCurrentNodeNumber(VOID);
USHORT KeQueryHighestNodeNumber(VOID);
VOID KeQueryNodeActiveAffinity(USHORT node, PGROUP_AFFINITY affinity, PUSHORT count);
KAFFINITY KeSetSystemAffinityThreadEx(KAFFINITY mask);
VOID KeRevertToUserAffinityThreadEx(KAFFINITY mask);
CCHAR NdisSystemProcessorCount(VOID);
ULONG NdisSystemActiveProcessorCount(PKAFFINITY active);
ULONG NdisGroupMaxProcessorCount(USHORT group);
ULONG NdisGroupActiveProcessorCount(USHORT group);
KAFFINITY NdisGroupActiveProcessorMask(USHORT group);
USHORT NdisMaxGroupCount(VOID);
USHORT NdisActiveGroupCount(VOID);
ULONG NdisCurrentProcessorIndex(VOID);
PROCESSOR_NUMBER NdisCurrentGroupAndProcessor(VOID);
ULONG NdisProcessorNumberToIndex(PROCESSOR_NUMBER processor);
NTSTATUS NdisProcessorIndexToNumber(ULONG index, PPROCESSOR_NUMBER processor);
NDIS_STATUS NdisGetProcessorInformationEx(NDIS_HANDLE handle, PNDIS_SYSTEM_PROCESSOR_INFO_EX information, PSIZE_T size);

/* Registry */

NTSTATUS ZwOpenKey(PHANDLE handle, ACCESS_MASK access, POBJECT_ATTRIBUTES attributes);
NTSTATUS ZwOpenKeyEx(PHANDLE handle, ACCESS_MASK access, POBJECT_ATTRIBUTES attributes, ULONG options);
NTSTATUS ZwCreateKey(PHANDLE handle, ACCESS_MASK access, POBJECT_ATTRIBUTES attributes, ULONG title,
                     PUNICODE_STRING classKind, ULONG options, PULONG disposition);
NTSTATUS ZwDeleteKey(HANDLE handle);
NTSTATUS ZwFlushKey(HANDLE handle);
NTSTATUS ZwSetValueKey(HANDLE handle, PUNICODE_STRING name, ULONG title, ULONG type, PVOID data, ULONG length);
NTSTATUS ZwDeleteValueKey(HANDLE handle, PUNICODE_STRING name);
NTSTATUS ZwQueryValueKey(HANDLE handle, PUNICODE_STRING name, KEY_VALUE_INFORMATION_CLASS classKind, PVOID buffer,
                         ULONG room, PULONG needed);
NTSTATUS ZwEnumerateValueKey(HANDLE handle, ULONG index, KEY_VALUE_INFORMATION_CLASS classKind, PVOID buffer,
                             ULONG room, PULONG needed);
NTSTATUS ZwQueryKey(HANDLE handle, KEY_INFORMATION_CLASS classKind, PVOID buffer, ULONG room, PULONG needed);
NTSTATUS ZwEnumerateKey(HANDLE handle, ULONG index, KEY_INFORMATION_CLASS classKind, PVOID buffer, ULONG room,
                        PULONG needed);

/* Registry tables */

NTSTATUS RtlCheckRegistryKey(ULONG relativeTo, PWSTR path);
NTSTATUS RtlCreateRegistryKey(ULONG relativeTo, PWSTR path);
NTSTATUS RtlWriteRegistryValue(ULONG relativeTo, PCWSTR path, PCWSTR name, ULONG type, PVOID data, ULONG length);
NTSTATUS RtlDeleteRegistryValue(ULONG relativeTo, PCWSTR path, PCWSTR name);
NTSTATUS RtlQueryRegistryValues(ULONG relativeTo, PCWSTR path, PRTL_QUERY_REGISTRY_TABLE table, PVOID context,
                                PVOID environment);

/* Resources */

NTSTATUS ExInitializeResourceLite(PERESOURCE object);
NTSTATUS ExReinitializeResourceLite(PERESOURCE object);
NTSTATUS ExDeleteResourceLite(PERESOURCE object);
BOOLEAN ExAcquireResourceExclusiveLite(PERESOURCE object, BOOLEAN wait);
BOOLEAN ExAcquireResourceSharedLite(PERESOURCE object, BOOLEAN wait);
BOOLEAN ExAcquireSharedStarveExclusive(PERESOURCE object, BOOLEAN wait);
BOOLEAN ExAcquireSharedWaitForExclusive(PERESOURCE object, BOOLEAN wait);
VOID ExReleaseResourceForThreadLite(PERESOURCE object, ERESOURCE_THREAD thread);
VOID ExReleaseResourceLite(PERESOURCE object);
VOID ExConvertExclusiveToSharedLite(PERESOURCE object);
ULONG ExIsResourceAcquiredSharedLite(PERESOURCE object);
BOOLEAN ExIsResourceAcquiredExclusiveLite(PERESOURCE object);
ULONG ExGetExclusiveWaiterCount(PERESOURCE object);
ULONG ExGetSharedWaiterCount(PERESOURCE object);
PVOID ExEnterCriticalRegionAndAcquireResourceExclusive(PERESOURCE object);
PVOID ExEnterCriticalRegionAndAcquireResourceShared(PERESOURCE object);
VOID ExReleaseResourceAndLeaveCriticalRegion(PERESOURCE object);

/* Rundown */

VOID ExInitializeRundownProtection(PEX_RUNDOWN_REF rundown);
VOID ExReInitializeRundownProtection(PEX_RUNDOWN_REF rundown);
BOOLEAN ExAcquireRundownProtectionEx(PEX_RUNDOWN_REF rundown, ULONG count);
BOOLEAN ExAcquireRundownProtection(PEX_RUNDOWN_REF rundown);
VOID ExReleaseRundownProtectionEx(PEX_RUNDOWN_REF rundown, ULONG count);
VOID ExReleaseRundownProtection(PEX_RUNDOWN_REF rundown);
VOID ExWaitForRundownProtectionRelease(PEX_RUNDOWN_REF rundown);
VOID ExRundownCompleted(PEX_RUNDOWN_REF rundown);
SIZE_T ExSizeOfRundownProtectionCacheAware(VOID);
VOID ExInitializeRundownProtectionCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE rundown, SIZE_T size);
PEX_RUNDOWN_REF_CACHE_AWARE ExAllocateCacheAwareRundownProtection(POOL_TYPE type, ULONG tag);
VOID ExFreeCacheAwareRundownProtection(PEX_RUNDOWN_REF_CACHE_AWARE rundown);
BOOLEAN ExAcquireRundownProtectionCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE rundown);
BOOLEAN ExAcquireRundownProtectionCacheAwareEx(PEX_RUNDOWN_REF_CACHE_AWARE rundown, ULONG count);
VOID ExReleaseRundownProtectionCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE rundown);
VOID ExReleaseRundownProtectionCacheAwareEx(PEX_RUNDOWN_REF_CACHE_AWARE rundown, ULONG count);
VOID ExWaitForRundownProtectionReleaseCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE rundown);
VOID ExReInitializeRundownProtectionCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE rundown);
VOID ExRundownCompletedCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE rundown);
VOID IoInitializeRemoveLockEx(PIO_REMOVE_LOCK lock, ULONG tag, ULONG minutes, ULONG most, ULONG size);
NTSTATUS IoAcquireRemoveLockEx(PIO_REMOVE_LOCK lock, PVOID tag, const CHAR *file, ULONG line, ULONG size);
VOID IoReleaseRemoveLockEx(PIO_REMOVE_LOCK lock, PVOID tag, ULONG size);
VOID IoReleaseRemoveLockAndWaitEx(PIO_REMOVE_LOCK lock, PVOID tag, ULONG size);

/* Shared locks */

KIRQL ExAcquireSpinLockShared(PEX_SPIN_LOCK lock);
KIRQL ExAcquireSpinLockExclusive(PEX_SPIN_LOCK lock);
VOID ExAcquireSpinLockSharedAtDpcLevel(PEX_SPIN_LOCK lock);
VOID ExAcquireSpinLockExclusiveAtDpcLevel(PEX_SPIN_LOCK lock);
LOGICAL ExTryAcquireSpinLockSharedAtDpcLevel(PEX_SPIN_LOCK lock);
LOGICAL ExTryAcquireSpinLockExclusiveAtDpcLevel(PEX_SPIN_LOCK lock);
LOGICAL ExTryConvertSharedSpinLockExclusive(PEX_SPIN_LOCK lock);
VOID ExReleaseSpinLockShared(PEX_SPIN_LOCK lock, KIRQL irql);
VOID ExReleaseSpinLockExclusive(PEX_SPIN_LOCK lock, KIRQL irql);
VOID ExReleaseSpinLockSharedFromDpcLevel(PEX_SPIN_LOCK lock);
VOID ExReleaseSpinLockExclusiveFromDpcLevel(PEX_SPIN_LOCK lock);
PNDIS_RW_LOCK_EX NdisAllocateRWLock(NDIS_HANDLE handle);
VOID NdisFreeRWLock(PNDIS_RW_LOCK_EX lock);
VOID NdisAcquireRWLockRead(PNDIS_RW_LOCK_EX lock, PLOCK_STATE_EX state, UCHAR flags);
VOID NdisAcquireRWLockWrite(PNDIS_RW_LOCK_EX lock, PLOCK_STATE_EX state, UCHAR flags);
VOID NdisReleaseRWLock(PNDIS_RW_LOCK_EX lock, PLOCK_STATE_EX state);
VOID NdisInitializeReadWriteLock(PNDIS_RW_LOCK lock);
VOID NdisDprAcquireReadWriteLock(PNDIS_RW_LOCK lock, BOOLEAN write, PLOCK_STATE state);
VOID NdisDprReleaseReadWriteLock(PNDIS_RW_LOCK lock, PLOCK_STATE state);
VOID NdisAcquireReadWriteLock(PNDIS_RW_LOCK lock, BOOLEAN write, PLOCK_STATE state);
VOID NdisReleaseReadWriteLock(PNDIS_RW_LOCK lock, PLOCK_STATE state);

/* Spin locks */

VOID KeAcquireSpinLockAtDpcLevel(PKSPIN_LOCK lock);
BOOLEAN KeTryToAcquireSpinLockAtDpcLevel(PKSPIN_LOCK lock);
VOID KeReleaseSpinLockFromDpcLevel(PKSPIN_LOCK lock);
BOOLEAN KeTestSpinLock(PKSPIN_LOCK lock);
KIRQL KeAcquireSpinLockForDpc(PKSPIN_LOCK lock);
VOID KeReleaseSpinLockForDpc(PKSPIN_LOCK lock, KIRQL irql);
VOID KeAcquireInStackQueuedSpinLock(PKSPIN_LOCK lock, PKLOCK_QUEUE_HANDLE handle);
VOID KeReleaseInStackQueuedSpinLock(PKLOCK_QUEUE_HANDLE handle);
VOID KeAcquireInStackQueuedSpinLockAtDpcLevel(PKSPIN_LOCK lock, PKLOCK_QUEUE_HANDLE handle);
VOID KeReleaseInStackQueuedSpinLockFromDpcLevel(PKLOCK_QUEUE_HANDLE handle);
VOID KeAcquireInStackQueuedSpinLockForDpc(PKSPIN_LOCK lock, PKLOCK_QUEUE_HANDLE handle);
VOID KeReleaseInStackQueuedSpinLockForDpc(PKLOCK_QUEUE_HANDLE handle);
VOID IoAcquireCancelSpinLock(PKIRQL irql);

/* Strings */

NTSTATUS RtlInitAnsiStringEx(PSTRING string, const CHAR *text);
VOID RtlInitAnsiString(PSTRING string, const CHAR *text);
VOID RtlInitString(PSTRING string, const CHAR *text);
NTSTATUS RtlInitUnicodeStringEx(PUNICODE_STRING string, PCWSTR text);
VOID RtlInitUnicodeString(PUNICODE_STRING string, PCWSTR text);
VOID RtlFreeAnsiString(PSTRING string);
VOID RtlFreeUnicodeString(PUNICODE_STRING string);
ULONG RtlxAnsiStringToUnicodeSize(PCANSI_STRING string);
ULONG RtlxUnicodeStringToAnsiSize(PCUNICODE_STRING string);
NTSTATUS RtlAnsiStringToUnicodeString(PUNICODE_STRING to, PCANSI_STRING from, BOOLEAN allocate);
NTSTATUS RtlUnicodeStringToAnsiString(PSTRING to, PCUNICODE_STRING from, BOOLEAN allocate);
VOID NdisInitializeString(PNDIS_STRING to, PUCHAR text);
VOID RtlCopyString(PSTRING to, const STRING *from);
VOID RtlCopyUnicodeString(PUNICODE_STRING to, PCUNICODE_STRING from);
NTSTATUS RtlAppendStringToString(PSTRING to, const STRING *from);
NTSTATUS RtlAppendUnicodeStringToString(PUNICODE_STRING to, PCUNICODE_STRING from);
NTSTATUS RtlAppendUnicodeToString(PUNICODE_STRING to, PCWSTR text);
NTSTATUS RtlDuplicateUnicodeString(ULONG flags, PCUNICODE_STRING from, PUNICODE_STRING to);
BOOLEAN RtlCreateUnicodeString(PUNICODE_STRING to, PCWSTR text);
WCHAR RtlUpcaseUnicodeChar(WCHAR character);
WCHAR RtlDowncaseUnicodeChar(WCHAR character);
CHAR RtlUpperChar(CHAR character);
VOID RtlUpperString(PSTRING to, const STRING *from);
NTSTATUS RtlUpcaseUnicodeString(PUNICODE_STRING to, PCUNICODE_STRING from, BOOLEAN allocate);
NTSTATUS RtlDowncaseUnicodeString(PUNICODE_STRING to, PCUNICODE_STRING from, BOOLEAN allocate);
LONG RtlCompareUnicodeString(PCUNICODE_STRING first, PCUNICODE_STRING second, BOOLEAN ignoreCase);
BOOLEAN RtlEqualUnicodeString(PCUNICODE_STRING first, PCUNICODE_STRING second, BOOLEAN ignoreCase);
BOOLEAN RtlPrefixUnicodeString(PCUNICODE_STRING prefix, PCUNICODE_STRING string, BOOLEAN ignoreCase);
LONG RtlCompareString(const STRING *first, const STRING *second, BOOLEAN ignoreCase);
BOOLEAN RtlEqualString(const STRING *first, const STRING *second, BOOLEAN ignoreCase);
NTSTATUS RtlUnicodeStringToInteger(PCUNICODE_STRING string, ULONG base, PULONG value);
NTSTATUS RtlCharToInteger(const CHAR *text, ULONG base, PULONG value);
NTSTATUS RtlInt64ToUnicodeString(ULONGLONG value, ULONG base, PUNICODE_STRING to);
NTSTATUS RtlIntegerToUnicodeString(ULONG value, ULONG base, PUNICODE_STRING to);
NTSTATUS RtlStringFromGUID(const GUID *guid, PUNICODE_STRING to);

/* Threads */

PKTHREAD KeGetCurrentThread(VOID);
PETHREAD PsGetCurrentThread(VOID);
NTSTATUS PsCreateSystemThread(PHANDLE handle, ULONG access, POBJECT_ATTRIBUTES attributes, HANDLE process,
                              PCLIENT_ID client, PKSTART_ROUTINE routine, PVOID context);
NTSTATUS IoCreateSystemThread(PVOID owner, PHANDLE handle, ULONG access, POBJECT_ATTRIBUTES attributes, HANDLE process,
                              PCLIENT_ID client, PKSTART_ROUTINE routine, PVOID context);
NTSTATUS PsTerminateSystemThread(NTSTATUS status);
KPRIORITY KeSetPriorityThread(PKTHREAD thread, KPRIORITY priority);
KPRIORITY KeQueryPriorityThread(PKTHREAD thread);
LONG KeSetBasePriorityThread(PKTHREAD thread, LONG increment);
HANDLE PsGetThreadId(PETHREAD thread);
HANDLE PsGetCurrentThreadId(VOID);
NTSTATUS PsGetThreadExitStatus(PETHREAD thread);
BOOLEAN PsIsSystemThread(PETHREAD thread);
PEPROCESS IoGetCurrentProcess(VOID);
HANDLE PsGetCurrentProcessId(VOID);
HANDLE PsGetProcessId(PEPROCESS process);
NTSTATUS PsLookupProcessByProcessId(HANDLE id, PEPROCESS *process);
NTSTATUS PsSetCreateProcessNotifyRoutine(PCREATE_PROCESS_NOTIFY_ROUTINE routine, BOOLEAN remove);
KPROCESSOR_MODE ExGetPreviousMode(VOID);
BOOLEAN IoIs32bitProcess(PIRP irp);
extern PEPROCESS PsInitialSystemProcess;

/* Time */

VOID KeQuerySystemTimePrecise(PLARGE_INTEGER time);
ULONG64 KeQueryInterruptTimePrecise(PULONG64 counter);
ULONG64 KeQueryUnbiasedInterruptTimePrecise(PULONG64 counter);
ULONG KeQueryTimeIncrement(VOID);
VOID NdisGetSystemUpTimeEx(PLARGE_INTEGER milliseconds);
VOID ExSystemTimeToLocalTime(PLARGE_INTEGER system, PLARGE_INTEGER local);
VOID ExLocalTimeToSystemTime(PLARGE_INTEGER local, PLARGE_INTEGER system);
VOID RtlTimeToTimeFields(PLARGE_INTEGER time, PTIME_FIELDS fields);
BOOLEAN RtlTimeFieldsToTime(PTIME_FIELDS fields, PLARGE_INTEGER time);
BOOLEAN RtlTimeToSecondsSince1970(PLARGE_INTEGER time, PULONG seconds);
ULONG RtlRandomEx(PULONG seed);
ULONG RtlRandom(PULONG seed);
NTSTATUS ExUuidCreate(GUID *uuid);

/* Timers */

VOID KeInitializeTimerEx(PKTIMER timer, TIMER_TYPE type);
VOID KeInitializeTimer(PKTIMER timer);
BOOLEAN KeSetTimerEx(PKTIMER timer, LARGE_INTEGER dueTime, LONG periodMs, PKDPC dpc);
BOOLEAN KeSetTimer(PKTIMER timer, LARGE_INTEGER dueTime, PKDPC dpc);
BOOLEAN KeSetCoalescableTimer(PKTIMER timer, LARGE_INTEGER dueTime, ULONG periodMs, ULONG tolerance, PKDPC dpc);
BOOLEAN KeCancelTimer(PKTIMER timer);
BOOLEAN KeReadStateTimer(PKTIMER timer);
BOOLEAN NdisSetCoalescableTimerObject(NDIS_HANDLE timer, LARGE_INTEGER dueTime, LONG periodMs, PVOID context,
                                      ULONG tolerance);
PEX_TIMER ExAllocateTimer(PEXT_CALLBACK callback, PVOID context, ULONG attributes);
BOOLEAN ExSetTimer(PEX_TIMER timer, LONGLONG dueTime, LONGLONG period, PEXT_SET_PARAMETERS parameters);
BOOLEAN ExCancelTimer(PEX_TIMER timer, PVOID parameters);
BOOLEAN ExDeleteTimer(PEX_TIMER timer, BOOLEAN cancel, BOOLEAN wait, PEXT_DELETE_PARAMETERS parameters);

/* Tracing */

VOID KeBugCheckEx(ULONG code, ULONG_PTR first, ULONG_PTR second, ULONG_PTR third, ULONG_PTR fourth);
VOID KeBugCheck(ULONG code);
VOID RtlAssert(PVOID assertion, PVOID file, ULONG line, PCHAR message);
NTSTATUS DbgQueryDebugFilterState(ULONG component, ULONG level);
NTSTATUS EtwUnregister(REGHANDLE handle);
NTSTATUS IoWMIRegistrationControl(PDEVICE_OBJECT device, ULONG action);

/* Unicode */

NTSTATUS RtlMultiByteToUnicodeN(PWCH to, ULONG room, PULONG written, const CHAR *from, ULONG length);
NTSTATUS RtlUnicodeToMultiByteN(PCHAR to, ULONG room, PULONG written, PCWSTR from, ULONG length);
NTSTATUS RtlUTF8ToUnicodeN(PWSTR to, ULONG room, PULONG written, const CHAR *from, ULONG length);
NTSTATUS RtlUnicodeToUTF8N(PCHAR to, ULONG room, PULONG written, PCWSTR from, ULONG length);

/* Versions */

NTSTATUS RtlGetVersion(PRTL_OSVERSIONINFOW information);
BOOLEAN PsGetVersion(PULONG major, PULONG minor, PULONG build, PUNICODE_STRING servicePack);
ULONGLONG VerSetConditionMask(ULONGLONG conditions, ULONG types, UCHAR condition);
NTSTATUS RtlVerifyVersionInfo(PRTL_OSVERSIONINFOEXW wanted, ULONG types, ULONGLONG conditions);
BOOLEAN RtlIsNtDdiVersionAvailable(ULONG wanted);
BOOLEAN IoIsWdmVersionAvailable(UCHAR major, UCHAR minor);
UINT NdisGetVersion(VOID);
PVOID MmGetSystemRoutineAddress(PUNICODE_STRING name);
PVOID NdisGetRoutineAddress(PNDIS_STRING name);
NTSTATUS MmIsVerifierEnabled(PULONG flags);
LOGICAL MmIsDriverVerifying(PDRIVER_OBJECT driver);
BOOLEAN KdRefreshDebuggerNotPresent(VOID);
