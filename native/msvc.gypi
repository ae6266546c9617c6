# Node 26 for Windows is built with clang, and hands its link-time options to addons. MSVC's linker refuses them.
{
  'target_defaults': {
    'configurations': {
      'Release': {
        'msvs_settings': {
          'VCCLCompilerTool': {'AdditionalOptions/': [['exclude', '^-flto']]},
          'VCLibrarianTool': {'AdditionalOptions/': [['exclude', '^-flto']]},
          'VCLinkerTool': {'AdditionalOptions/': [['exclude', '^-flto|lldltojobs']]},
        },
      },
    },
  },
}
