// What the wrappers of SetupAPI share.
#pragma once

#include "call.h"

#include <setupapi.h>
#include <cfgmgr32.h>
#include <regstr.h>

#include <memory>

namespace ndisoid::setup
{

inline constexpr GUID kNetClass{0x4D36E972, 0xE325, 0x11CE, {0xBF, 0xC1, 0x08, 0x00, 0x2B, 0xE1, 0x03, 0x18}};

using DeviceSet = std::unique_ptr<void, decltype(&SetupDiDestroyDeviceInfoList)>;

// A dialog would wait for ever on a machine that nobody watches. This makes its cause an error.
inline void ForbidDialogs()
{
    FROM(setupapi, SetupSetNonInteractiveMode)(TRUE);
}

inline DeviceSet Own(const char *call, HDEVINFO set)
{
    Check(call, set != INVALID_HANDLE_VALUE);
    return {set, FROM(setupapi, SetupDiDestroyDeviceInfoList)};
}

inline SP_DEVINFO_DATA NoDevice()
{
    SP_DEVINFO_DATA device{};
    device.cbSize = sizeof device;
    return device;
}

// The first of its list, which is the most specific. Empty if it has none.
inline std::wstring HardwareId(HDEVINFO set, SP_DEVINFO_DATA &device)
{
    wchar_t ids[REGSTR_VAL_MAX_HCID_LEN + 1] = L"";
    const bool found = FROM(setupapi, SetupDiGetDeviceRegistryPropertyW)(
        set, &device, SPDRP_HARDWAREID, nullptr, reinterpret_cast<BYTE *>(ids), sizeof ids - sizeof(wchar_t), nullptr);
    return found ? ids : L"";
}

// Device Manager's code, or 0.
inline ULONG Problem(const SP_DEVINFO_DATA &device)
{
    ULONG status = 0;
    ULONG problem = 0;
    if (FROM(cfgmgr32, CM_Get_DevNode_Status)(&status, &problem, device.DevInst, 0) != CR_SUCCESS)
        return CM_PROB_PHANTOM;
    return status & DN_HAS_PROBLEM ? problem : 0;
}

// Whether the class installer's last change takes effect only after a restart of Windows.
inline bool NeedsReboot(HDEVINFO set, SP_DEVINFO_DATA &device)
{
    SP_DEVINSTALL_PARAMS_W outcome{};
    outcome.cbSize = sizeof outcome;
    return FROM(setupapi, SetupDiGetDeviceInstallParamsW)(set, &device, &outcome) &&
           (outcome.Flags & (DI_NEEDREBOOT | DI_NEEDRESTART)) != 0;
}

} // namespace ndisoid::setup
