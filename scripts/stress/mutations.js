// Realistic bugs to seed into the drivers, one at a time. Each must be caught.
'use strict';

/**
 * @typedef {object} Mutation
 * @property {string} name
 * @property {string} file Under driver/.
 * @property {string} within The function to edit.
 * @property {[string | RegExp, string][]} edits A string must occur there once, and a pattern at least once.
 * @property {string} catcher The check to try first, and its sanitizer unless that is `address`.
 */

/** @type {[RegExp, string][]} Still at DISPATCH_LEVEL, so that only the race gives it away. */
const NO_LOCK = [
  [/KeAcquireSpinLock\([^,]+, /g, 'KeRaiseIrql(DISPATCH_LEVEL, '],
  [/KeReleaseSpinLock\([^,]+, /g, 'KeLowerIrql('],
];

/** @type {(text: string) => [string, string][]} */
const drop = (text) => [[text, text.endsWith(';') ? ';' : '']];

/** @type {(from: string, to: string) => [string, string][]} */
const change = (from, to) => [[from, to]];

/** @type {(name: string, place: string, edits: Mutation['edits'], catcher: string) => Mutation} */
function bug(name, place, edits, catcher) {
  const [file, within] = place.split(' ');
  return { name, file, within, edits, catcher };
}

// prettier-ignore
const MUTATIONS = [
  // Locks
  bug('requests-without-lock', 'miniport/request.c Serve', NO_LOCK, 'spin thread'),
  bug('pause-without-lock', 'miniport/lifecycle.c SetFlag', NO_LOCK, 'spin thread'),
  bug('holds-without-lock', 'control/target.c TargetReleaseHolds', NO_LOCK, 'spin thread'),
  bug('list-without-lock', 'control/ioctl.c ListTargets', NO_LOCK, 'spin thread'),
  bug('rss-memory-read-without-lock', 'protocol/rss_memory.c RssAnswer', NO_LOCK, 'spin thread'),
  bug('plain-reference-count', 'control/handle.c HandleRelease',
    change('InterlockedDecrement(&Handle->References)', '--Handle->References'), 'spin thread'),
  bug('two-dpcs-indicate-at-once', 'miniport/indicate.c IndicatePending',
    drop('Adapter->Indications.Busy = TRUE;'), 'cases'),

  // Rundown
  bug('halt-does-not-drain', 'control/target.c ControlRetireTarget',
    drop('WaitForHolds(Target, HOLD_SENDING | HOLD_OUTSTANDING);'), 'races'),
  bug('unbind-forgets-pended-requests', 'control/target.c ControlRetireTarget',
    change('HOLD_SENDING | HOLD_OUTSTANDING', 'HOLD_SENDING'), 'races'),
  bug('sleep-does-not-wait-for-senders', 'control/target.c ControlSuspendTarget',
    drop('WaitForHolds(Target, HOLD_SENDING);'), 'races'),
  bug('halt-does-not-flush-dpcs', 'miniport/adapter.c MiniportHalt', drop('KeFlushQueuedDpcs();'), 'races'),
  bug('halt-leaves-the-timer', 'miniport/adapter.c MiniportHalt',
    drop('NdisCancelTimerObject(Adapter->DelayTimer);'), 'cases'),
  bug('unbind-ignores-a-pending-close', 'protocol/binding.c ProtocolUnbindAdapter',
    drop('KeWaitForSingleObject(&Binding->Done, Executive, KernelMode, FALSE, NULL);'), 'cases'),
  bug('cancel-without-a-hold', 'control/target.c TargetCancelRequest',
    [...drop('TargetTakeHolds(Target, HOLD_SENDING);'), ...drop('TargetReleaseHolds(Target, HOLD_SENDING);')], 'races'),
  bug('wait-without-a-reference', 'control/events.c EventsWait',
    [...drop('InterlockedIncrement(&Handle->References);'), ...drop('HandleRelease(Handle);')], 'races'),

  // Narrow windows
  bug('request-parks-after-close', 'control/job.c Park', drop('HandleIsClosed(Job->Handle) || '), 'races'),
  bug('request-parks-after-sleep', 'control/job.c Park', drop(' || TargetUnavailability(Job->Target) != 0'), 'races'),
  bug('wait-misses-news', 'control/events.c EventsWait', drop('EventsDeliver(Target);'), 'races'),
  bug('open-after-close', 'control/ioctl.c Attach', drop(' || HandleIsClosed(Handle)'), 'races'),
  bug('late-set-is-kept', 'control/settings.c SettingsRecord', drop(' || HandleIsClosed(Handle)'), 'races'),
  bug('undo-overwrites-a-newer-set', 'control/settings.c SettingsRecord',
    change('Target->Restore.Busy', 'FALSE'), 'races'),
  bug('undo-overtakes-a-set', 'control/settings.c SettingsRecord',
    change('Target->Restore.Undone[Index] > SentAfter', 'FALSE'), 'cases'),
  bug('undo-misses-the-end-of-a-reset', 'control/settings.c SettingsRetry',
    drop('Target->Restore.Retry = TRUE;'), 'cases'),

  // Bounds
  bug('batch-input-unchecked', 'control/batch.c BatchPrepare',
    change('Request->DataOffset + Request->InputLength > InputLength', 'FALSE'), 'fuzz-miniport'),
  bug('batch-output-unchecked', 'control/batch.c BatchPrepare',
    drop('Shape->ReplyLength > OutputLength || '), 'fuzz-miniport'),
  bug('trusts-bytes-written', 'control/call.c CallUnload',
    change('Buffer, Wire->OutputLength)', 'Buffer, View.BytesWritten)'), 'fuzz-protocol'),
  bug('events-overflow-the-irp', 'control/events.c Report', change('Room - Used', 'Room'), 'cases'),
  bug('setting-overflows-the-handle', 'control/settings.c SettingsRecord',
    change('CONTROL_MIN(Length, SETTING_MAX_LENGTH)', 'Length'), 'cases'),
  bug('table-index-off-by-one', 'miniport/rss_moves.c FindParameter',
    change('< Rss->Entries', '<= Rss->Entries'), 'fuzz-rss'),
  bug('move-length-wraps', 'miniport/rss_moves.c FindMoves', drop('(ULONG64)'), 'cases'),
  bug('key-offset-wraps', 'miniport/rss_parameters.c ParseHash', drop('(ULONG64)'), 'cases'),
  bug('echo-slots-unchecked', 'miniport/indicate.c IndicationsAdd',
    change('Count == NDISOID', 'Count > NDISOID'), 'cases'),

  // Uninitialised bytes
  bug('returns-pool-past-the-input', 'control/batch.c BatchPrepare',
    change('Shape->ReplyLength > InputLength', 'FALSE'), 'fuzz-miniport memory'),
  bug('returns-pool-of-the-job', 'control/call.c CallLoadBuffer',
    drop('RtlZeroMemory(Buffer + Wire->InputLength, Length - Wire->InputLength);'), 'fuzz-miniport memory'),
  bug('returns-stack-padding', 'miniport/rss_parameters.c RssQueryTable',
    drop('RtlZeroMemory(&Answer.Parameters, sizeof(Answer.Parameters));'), 'fuzz-rss memory'),

  // IRQL and the synchronous path
  bug('synchronous-request-has-an-id', 'control/call.c CallBuild',
    change('Wire->Path != NDISOID_PATH_SYNCHRONOUS', 'TRUE'), 'faults'),
  bug('synchronous-echo-has-no-tag', 'control/job.c Send',
    drop('CallTagEcho(&Job->Call.Request, RequestId);'), 'contract'),
  bug('synchronous-at-passive-level', 'control/job.c Send', drop('KeRaiseIrql(DISPATCH_LEVEL, &Irql);'), 'spin'),
  bug('completes-under-the-lock', 'miniport/delay.c DelayCancel',
    [[/(KeReleaseSpinLock.*)\s+(DelayCompleteAll.*)/g, '$2 $1']], 'cases'),
  bug('batch-continues-in-the-completion', 'control/job.c Resume',
    change('IoQueueWorkItem(Job->WorkItem, Continue, DelayedWorkQueue, Job)', 'Continue(NULL, Job)'), 'spin'),
  bug('synchronous-handler-pends', 'miniport/fault.c FaultDispatch',
    [...change('Call->Path != NDISOID_PATH_SYNCHRONOUS', 'TRUE'), ...drop(' || !Applies(&Fault->Spec, Call->Path)')], 'spin'),
  bug('thread-stays-pinned', 'control/job.c Run', [[/Unpin\(&Pinning\);(\s+Park)/g, '$1']], 'fuzz-miniport'),
  bug('completes-on-the-wrong-path', 'miniport/delay.c DelayCompleteAll',
    change('NdisMDirectOidRequestComplete', 'NdisMOidRequestComplete'), 'faults'),

  // Rollback
  bug('moves-not-rolled-back', 'miniport/rss_moves.c MoveGroup', change('Done > Begin', 'Done > Begin + 1'), 'spin'),
  bug('failed-start-leaks-the-timer', 'miniport/adapter.c MiniportInitialize',
    drop('NdisFreeTimerObject(Adapter->DelayTimer);'), 'faults'),
  bug('failed-bind-leaks-the-target', 'protocol/binding.c ProtocolBindAdapter',
    change('goto ReleaseTarget', 'goto FreeBinding'), 'faults'),
  bug('failed-load-leaves-the-link', 'protocol/driver.c DriverEntry',
    drop('IoDeleteSymbolicLink(&LinkName);'), 'faults'),
  bug('work-item-unchecked', 'control/job.c JobStart', drop('goto FreeJob;'), 'faults'),
  bug('refused-job-still-counts', 'control/job.c JobStart', drop('InterlockedDecrement(&Handle->Jobs);'), 'cases'),

  // The protocol's RSS memory
  bug('memory-trusts-a-table-offset', 'protocol/rss_view.c Fits', change('(ULONG64)Offset + Size', 'Size'), 'fuzz-rss-memory'),
  bug('memory-trusts-bytes-written', 'protocol/rss_memory.c LearnAnswer',
    change('BytesWritten < Mark->Length ? BytesWritten : Mark->Length', 'BytesWritten'), 'fuzz-rss-memory'),
  bug('stale-record-undoes-a-move', 'protocol/rss_memory.c Adopt', change('WasSeen || Answer == *Recorded', 'FALSE'), 'contract'),
  bug('unbind-leaves-rss-on', 'protocol/binding.c ProtocolUnbindAdapter', drop('ProtocolLeaveRss(Binding);'), 'contract'),

  // Interception and raised indications
  bug('interception-ends-without-lock', 'miniport/intercept.c InterceptForgetHandle', NO_LOCK, 'spin thread'),
  bug('interception-outlives-its-handle', 'control/handle.c ControlCleanup',
    drop('Target->Closed(Target->Context, Handle->Id);'), 'cases'),
  bug('interception-begins-after-close', 'miniport/intercept.c LabIntercept', drop(' || Sender.Closed'), 'races'),
  bug('close-tells-a-halted-adapter', 'control/handle.c ControlCleanup', drop(' && !Target->Retired'), 'races'),
  bug('close-tells-without-a-hold', 'control/handle.c ControlCleanup',
    [...drop('TargetTakeHolds(Target, HOLD_SENDING);'), ...drop('TargetReleaseHolds(Target, HOLD_SENDING);')], 'races'),
  bug('stop-leaves-requests-held', 'miniport/intercept.c Remove',
    drop('DelayEnd(Held, NDIS_STATUS_REQUEST_ABORTED, Ended);'), 'cases'),
  bug('anybody-answers', 'miniport/intercept.c FindHeld', drop('Held->Owner == Owner && '), 'cases'),
  bug('answer-is-never-completed', 'miniport/request.c Serve', drop('DelayCompleteAll(Adapter, &Ended);'), 'cases'),
  bug('answer-is-not-judged', 'miniport/intercept.c LabAnswer',
    change('FaultCheck(&Answer.Fault, Data, Sender.Unsafe)', 'NDIS_STATUS_SUCCESS'), 'cases'),
  bug('answer-length-wraps', 'miniport/intercept.c LabAnswer',
    [[/\(ULONG64\)(sizeof.*DataLength)/g, '(ULONG)($1)']], 'cases'),
  bug('synchronous-path-is-intercepted', 'miniport/request.c InterceptionOf',
    drop('Call->Path == NDISOID_PATH_SYNCHRONOUS || '), 'cases'),
  bug('failed-hold-leaks-its-notice', 'miniport/intercept.c InterceptHold', drop('ControlFree(Notice);'), 'cases'),
  bug('ndis-reaches-the-commands', 'miniport/oid_table.c OidDispatch',
    change('(Row->Flags & CONTROL_ONLY) != 0', 'FALSE'), 'contract'),
  bug('raised-data-overflows', 'miniport/raise.c LabIndicate',
    change('Length > NDISOID_LAB_MAX_DEFERRED_DATA', 'FALSE'), 'cases'),
  bug('raised-link-is-lost-in-sleep', 'miniport/raise.c RaiseLink',
    drop('Adapter->ConnectStateAwake = Link.MediaConnectState;'), 'contract'),

  // Policy
  bug('refused-batch-is-sent', 'control/job.c JobStart', change('(Shape.Refused)', '(FALSE)'), 'contract'),
  bug('every-handle-is-unsafe', 'control/ioctl.c Attach',
    change('(Open->Flags & NDISOID_OPEN_UNSAFE) != 0', 'TRUE'), 'contract'),
  bug('any-path-is-safe', 'control/policy.c FindHazard', change('!PathIsDocumented(Request)', 'FALSE'), 'contract'),
  bug('short-statistics-pass', 'control/policy.c FindHazard',
    drop(' || Request->Type == NDISOID_TYPE_STATISTICS'), 'contract'),
  bug('safe-fault-leaves-moves-pending', 'miniport/rss_moves.c RssAnswerMoves',
    drop('WriteStatus(&Moves, Index, Verdict);'), 'contract'),
];

module.exports = { MUTATIONS };
