# The host, the program that runs a Windows driver binary on the simulator. Its sources are named from the package's root.
{
  'conditions': [
    ['OS=="linux" and target_arch=="x64"', {
      'targets': [
        {
          'target_name': 'binary_host',
          'type': 'static_library',
          'includes': ['../simulator/kit.gypi'],
          'cflags': ['-fno-lto'],
          'sources': [
            'host/calls.c',
            'host/crossing.c',
            'host/driver_object.c',
            'host/faults.c',
            'host/guarded.c',
            'host/image.c',
            'host/imports.c',
            'host/main.c',
            'host/reports.c',
            'host/sandbox.c',
            'host/server.c',
            'host/shared_data.c',
            'host/threads.c',
            'host/wdf_loader.c',
          ],
        },
        {
          'target_name': 'binary_protocol',
          'type': 'static_library',
          'includes': ['../simulator/kit.gypi'],
          'defines': ['DriverEntry=NdisOidProtocolEntry', 'NDIS680', 'NDIS_WDM'],
          'sources': ['<!@(ls driver/control/*.c driver/protocol/*.c)'],
        },
        {
          # The simulator again, with its symbols visible and every call through a pointer led past host/crossing.c.
          'target_name': 'ndis_oid_host',
          'type': 'executable',
          'includes': ['../simulator/kit.gypi'],
          'sources': [
            '<!@(ls native/simulator/*/*.c | grep -E "/(io|kernel|library|machine|ndis)/" | grep -v io/catalog.c)',
            '../simulator/host/posix.c',
          ],
          'dependencies': ['binary_host', 'binary_protocol'],
          'cflags!': ['-fvisibility=hidden'],
          'cflags': ['-fno-lto', '-fcf-protection=none'],
          'ldflags': ['-rdynamic', '-pthread', '-Wl,-z,now', '-Wl,--wrap=HostStartThread'],
          'libraries': ['-ldl'],
          'conditions': [
            ['"<!(${CC:-cc} -dM -E - </dev/null | grep -c __clang__ || true)"=="0"', {
              'cflags': ['-mindirect-branch=thunk-extern', '-mindirect-branch-register'],
            }, {
              # Optimised, Clang counts on callers to widen small arguments, which Microsoft's compiler does not.
              'cflags': ['-mretpoline-external-thunk', '-include', '../native/binary/host/unoptimized.h'],
            }],
          ],
        },
      ],
    }],
  ],
}
