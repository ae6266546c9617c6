# What the addon and its twin for tests have in common.
{
  'sources': ['addon.cc', 'completions.cc', 'simulated_device.cc', 'slot.cc', 'starter.cc'],
  # A relative path, because make splits one that has a space.
  'include_dirs': ["<!(node -p \"require('node-addon-api').include_dir\")"],
  'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS', 'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'],
  # Vector loads of fields that were just stored one by one would stall each request.
  'cflags': ['-Wall', '-Wextra', '-Werror', '-fvisibility=hidden', '-fno-tree-vectorize'],
  'cflags_cc!': ['-fno-exceptions'],
  'xcode_settings': {'GCC_ENABLE_CPP_EXCEPTIONS': 'YES', 'GCC_SYMBOLS_PRIVATE_EXTERN': 'YES'},
  'msvs_settings': {'VCCLCompilerTool': {'ExceptionHandling': 1}},
  'conditions': [
    ['OS=="linux" and target_arch=="x64"', {
      'sources': ['binary/exports.cc', 'binary/process.cc'],
      'defines': ['NDIS_OID_RUNS_BINARIES'],
      'dependencies': ['ndis_oid_host'],
    }],
    ['OS=="win"', {
      'sources': [
        'setup/catalog.cc', 'setup/certificates.cc', 'setup/devices.cc', 'setup/machine.cc', 'setup/protocol.cc',
        'setup/properties.cc',
        'setup/services.cc', 'setup/setup.cc', 'setup/signing.cc', 'windows/device.cc', 'windows/interfaces.cc',
      ],
      'libraries': ['-ladvapi32.lib', '-liphlpapi.lib'],
      'defines': ['_HAS_EXCEPTIONS=1', 'NOMINMAX'],
      'defines!': ['_HAS_EXCEPTIONS=0'],
    }],
  ],
}
