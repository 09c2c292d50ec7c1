// The part of alsa-lib's ABI that is used here, so that building needs neither its headers nor the library.
// test/abi.test.ts has the compiler compare these with the real declarations.
#pragma once

#include <poll.h>
#include <time.h>

#include <cstddef>

#ifndef __ASOUNDLIB_H
struct snd_pcm_t;
struct snd_pcm_hw_params_t;
struct snd_pcm_sw_params_t;
struct snd_pcm_info_t;
struct snd_ctl_t;
struct snd_ctl_card_info_t;
struct snd_ctl_elem_id_t;
struct snd_ctl_elem_list_t;
struct snd_ctl_elem_info_t;
struct snd_ctl_elem_value_t;
struct snd_ctl_event_t;
struct snd_mixer_t;
struct snd_mixer_class_t;
struct snd_mixer_elem_t;
struct snd_mixer_selem_regopt;
struct snd_use_case_mgr_t;
struct snd_pcm_chmap_t {
  unsigned channels, pos[0];
};
struct snd_pcm_chmap_query_t {
  int type;
  snd_pcm_chmap_t map;
};
using snd_pcm_class_t = int;
using snd_pcm_subclass_t = int;
using snd_pcm_stream_t = int;
using snd_pcm_access_t = int;
using snd_pcm_format_t = int;
using snd_pcm_state_t = int;
using snd_pcm_type_t = int;
using snd_pcm_tstamp_t = int;
using snd_pcm_tstamp_type_t = int;
using snd_ctl_elem_type_t = int;
using snd_ctl_elem_iface_t = int;
using snd_mixer_selem_channel_id_t = int;
using snd_lib_error_handler_t = void (*)(const char*, int, const char*, int, const char*, ...);
#endif

using Frames = unsigned long;
using Hw = snd_pcm_hw_params_t;
using Sw = snd_pcm_sw_params_t;
using Simple = snd_mixer_elem_t;
using Channel = snd_mixer_selem_channel_id_t;

#define ALSA_FUNCTIONS(F)                                                                       \
  F(int, lib_error_set_handler, snd_lib_error_handler_t)                                        \
  F(const char*, asoundlib_version)                                                             \
  F(int, pcm_open, snd_pcm_t**, const char*, snd_pcm_stream_t, int)                             \
  F(int, pcm_close, snd_pcm_t*)                                                                 \
  F(snd_pcm_format_t, pcm_format_value, const char*)                                            \
  F(size_t, pcm_hw_params_sizeof)                                                               \
  F(int, pcm_hw_params_any, snd_pcm_t*, Hw*)                                                    \
  F(int, pcm_hw_params_set_access, snd_pcm_t*, Hw*, snd_pcm_access_t)                           \
  F(int, pcm_hw_params_set_format, snd_pcm_t*, Hw*, snd_pcm_format_t)                           \
  F(int, pcm_hw_params_set_channels, snd_pcm_t*, Hw*, unsigned)                                 \
  F(int, pcm_hw_params_set_rate, snd_pcm_t*, Hw*, unsigned, int)                                \
  F(int, pcm_hw_params_set_period_size_near, snd_pcm_t*, Hw*, Frames*, int*)                    \
  F(int, pcm_hw_params_set_buffer_size_near, snd_pcm_t*, Hw*, Frames*)                          \
  F(int, pcm_hw_params_is_batch, const Hw*)                                                     \
  F(int, pcm_hw_params, snd_pcm_t*, Hw*)                                                        \
  F(size_t, pcm_sw_params_sizeof)                                                               \
  F(int, pcm_sw_params_current, snd_pcm_t*, Sw*)                                                \
  F(int, pcm_sw_params_get_boundary, const Sw*, Frames*)                                        \
  F(int, pcm_sw_params_set_start_threshold, snd_pcm_t*, Sw*, Frames)                            \
  F(int, pcm_sw_params_set_tstamp_mode, snd_pcm_t*, Sw*, snd_pcm_tstamp_t)                      \
  F(int, pcm_sw_params_set_tstamp_type, snd_pcm_t*, Sw*, snd_pcm_tstamp_type_t)                 \
  F(int, pcm_sw_params, snd_pcm_t*, Sw*)                                                        \
  F(snd_pcm_type_t, pcm_type, snd_pcm_t*)                                                       \
  F(int, pcm_poll_descriptors, snd_pcm_t*, pollfd*, unsigned)                                   \
  F(int, pcm_htimestamp, snd_pcm_t*, Frames*, timespec*)                                        \
  F(int, pcm_prepare, snd_pcm_t*)                                                               \
  F(int, pcm_start, snd_pcm_t*)                                                                 \
  F(int, pcm_drop, snd_pcm_t*)                                                                  \
  F(snd_pcm_state_t, pcm_state, snd_pcm_t*)                                                     \
  F(long, pcm_avail, snd_pcm_t*)                                                                \
  F(int, pcm_delay, snd_pcm_t*, long*)                                                          \
  F(long, pcm_writei, snd_pcm_t*, const void*, Frames)                                          \
  F(long, pcm_readi, snd_pcm_t*, void*, Frames)                                                 \
  F(long, pcm_mmap_writei, snd_pcm_t*, const void*, Frames)                                     \
  F(long, pcm_mmap_readi, snd_pcm_t*, void*, Frames)                                            \
  F(snd_pcm_chmap_query_t**, pcm_query_chmaps, snd_pcm_t*)                                      \
  F(void, pcm_free_chmaps, snd_pcm_chmap_query_t**)                                             \
  F(snd_pcm_chmap_t*, pcm_get_chmap, snd_pcm_t*)                                                \
  F(int, pcm_set_chmap, snd_pcm_t*, const snd_pcm_chmap_t*)                                     \
  F(int, pcm_chmap_print, const snd_pcm_chmap_t*, size_t, char*)                                \
  F(snd_pcm_chmap_t*, pcm_chmap_parse_string, const char*)                                      \
  F(int, pcm_info, snd_pcm_t*, snd_pcm_info_t*)                                                 \
  F(int, pcm_info_get_card, const snd_pcm_info_t*)                                              \
  F(unsigned, pcm_info_get_device, const snd_pcm_info_t*)                                       \
  F(unsigned, pcm_info_get_subdevice, const snd_pcm_info_t*)                                    \
  F(const char*, pcm_info_get_subdevice_name, const snd_pcm_info_t*)                            \
  F(snd_pcm_class_t, pcm_info_get_class, const snd_pcm_info_t*)                                 \
  F(snd_pcm_subclass_t, pcm_info_get_subclass, const snd_pcm_info_t*)                           \
  F(size_t, pcm_info_sizeof)                                                                    \
  F(void, pcm_info_set_device, snd_pcm_info_t*, unsigned)                                       \
  F(void, pcm_info_set_stream, snd_pcm_info_t*, snd_pcm_stream_t)                               \
  F(const char*, pcm_info_get_name, const snd_pcm_info_t*)                                      \
  F(const char*, pcm_info_get_id, const snd_pcm_info_t*)                                        \
  F(unsigned, pcm_info_get_subdevices_count, const snd_pcm_info_t*)                             \
  F(int, config_update_free_global)                                                             \
  F(int, ctl_open, snd_ctl_t**, const char*, int)                                               \
  F(int, ctl_close, snd_ctl_t*)                                                                 \
  F(int, ctl_subscribe_events, snd_ctl_t*, int)                                                 \
  F(int, ctl_poll_descriptors, snd_ctl_t*, pollfd*, unsigned)                                   \
  F(size_t, ctl_event_sizeof)                                                                   \
  F(int, ctl_read, snd_ctl_t*, snd_ctl_event_t*)                                                \
  F(size_t, ctl_card_info_sizeof)                                                               \
  F(int, ctl_card_info, snd_ctl_t*, snd_ctl_card_info_t*)                                       \
  F(const char*, ctl_card_info_get_id, const snd_ctl_card_info_t*)                              \
  F(const char*, ctl_card_info_get_driver, const snd_ctl_card_info_t*)                          \
  F(const char*, ctl_card_info_get_name, const snd_ctl_card_info_t*)                            \
  F(const char*, ctl_card_info_get_longname, const snd_ctl_card_info_t*)                        \
  F(const char*, ctl_card_info_get_mixername, const snd_ctl_card_info_t*)                       \
  F(const char*, ctl_card_info_get_components, const snd_ctl_card_info_t*)                      \
  F(int, ctl_pcm_next_device, snd_ctl_t*, int*)                                                 \
  F(int, ctl_pcm_info, snd_ctl_t*, snd_pcm_info_t*)                                             \
  F(size_t, ctl_elem_list_sizeof)                                                               \
  F(int, ctl_elem_list, snd_ctl_t*, snd_ctl_elem_list_t*)                                       \
  F(int, ctl_elem_list_alloc_space, snd_ctl_elem_list_t*, unsigned)                             \
  F(void, ctl_elem_list_free_space, snd_ctl_elem_list_t*)                                       \
  F(unsigned, ctl_elem_list_get_count, const snd_ctl_elem_list_t*)                              \
  F(unsigned, ctl_elem_list_get_used, const snd_ctl_elem_list_t*)                               \
  F(unsigned, ctl_elem_list_get_numid, const snd_ctl_elem_list_t*, unsigned)                    \
  F(size_t, ctl_elem_id_sizeof)                                                                 \
  F(void, ctl_elem_id_set_numid, snd_ctl_elem_id_t*, unsigned)                                  \
  F(size_t, ctl_elem_info_sizeof)                                                               \
  F(void, ctl_elem_info_set_numid, snd_ctl_elem_info_t*, unsigned)                              \
  F(int, ctl_elem_info, snd_ctl_t*, snd_ctl_elem_info_t*)                                       \
  F(const char*, ctl_elem_info_get_name, const snd_ctl_elem_info_t*)                            \
  F(snd_ctl_elem_type_t, ctl_elem_info_get_type, const snd_ctl_elem_info_t*)                    \
  F(unsigned, ctl_elem_info_get_count, const snd_ctl_elem_info_t*)                              \
  F(long, ctl_elem_info_get_min, const snd_ctl_elem_info_t*)                                    \
  F(long, ctl_elem_info_get_max, const snd_ctl_elem_info_t*)                                    \
  F(snd_ctl_elem_iface_t, ctl_elem_info_get_interface, const snd_ctl_elem_info_t*)              \
  F(unsigned, ctl_elem_info_get_device, const snd_ctl_elem_info_t*)                             \
  F(unsigned, ctl_elem_info_get_subdevice, const snd_ctl_elem_info_t*)                          \
  F(unsigned, ctl_elem_info_get_index, const snd_ctl_elem_info_t*)                              \
  F(unsigned, ctl_elem_info_get_items, const snd_ctl_elem_info_t*)                              \
  F(int, ctl_elem_info_is_readable, const snd_ctl_elem_info_t*)                                 \
  F(int, ctl_elem_info_is_writable, const snd_ctl_elem_info_t*)                                 \
  F(int, ctl_elem_info_is_user, const snd_ctl_elem_info_t*)                                     \
  F(int, ctl_elem_info_is_tlv_readable, const snd_ctl_elem_info_t*)                             \
  F(void, ctl_elem_info_set_item, snd_ctl_elem_info_t*, unsigned)                               \
  F(const char*, ctl_elem_info_get_item_name, const snd_ctl_elem_info_t*)                       \
  F(size_t, ctl_elem_value_sizeof)                                                              \
  F(void, ctl_elem_value_set_numid, snd_ctl_elem_value_t*, unsigned)                            \
  F(long, ctl_elem_value_get_integer, const snd_ctl_elem_value_t*, unsigned)                    \
  F(void, ctl_elem_value_set_integer, snd_ctl_elem_value_t*, unsigned, long)                    \
  F(unsigned, ctl_elem_value_get_enumerated, const snd_ctl_elem_value_t*, unsigned)             \
  F(void, ctl_elem_value_set_enumerated, snd_ctl_elem_value_t*, unsigned, unsigned)             \
  F(unsigned char, ctl_elem_value_get_byte, const snd_ctl_elem_value_t*, unsigned)              \
  F(void, ctl_elem_value_set_byte, snd_ctl_elem_value_t*, unsigned, unsigned char)              \
  F(int, ctl_elem_tlv_read, snd_ctl_t*, const snd_ctl_elem_id_t*, unsigned*, unsigned)          \
  F(int, ctl_elem_read, snd_ctl_t*, snd_ctl_elem_value_t*)                                      \
  F(int, ctl_elem_write, snd_ctl_t*, snd_ctl_elem_value_t*)                                     \
  F(int, mixer_open, snd_mixer_t**, int)                                                        \
  F(int, mixer_close, snd_mixer_t*)                                                             \
  F(int, mixer_attach, snd_mixer_t*, const char*)                                               \
  F(int, mixer_selem_register, snd_mixer_t*, snd_mixer_selem_regopt*, snd_mixer_class_t**)      \
  F(int, mixer_load, snd_mixer_t*)                                                              \
  F(void, mixer_free, snd_mixer_t*)                                                             \
  F(int, mixer_handle_events, snd_mixer_t*)                                                     \
  F(int, mixer_poll_descriptors, snd_mixer_t*, pollfd*, unsigned)                               \
  F(Simple*, mixer_first_elem, snd_mixer_t*)                                                    \
  F(Simple*, mixer_elem_next, Simple*)                                                          \
  F(const char*, mixer_selem_get_name, Simple*)                                                 \
  F(unsigned, mixer_selem_get_index, Simple*)                                                   \
  F(int, mixer_selem_is_enumerated, Simple*)                                                    \
  F(int, mixer_selem_get_enum_items, Simple*)                                                   \
  F(int, mixer_selem_get_enum_item_name, Simple*, unsigned, size_t, char*)                      \
  F(int, mixer_selem_get_enum_item, Simple*, Channel, unsigned*)                                \
  F(int, mixer_selem_set_enum_item, Simple*, Channel, unsigned)                                 \
  F(int, mixer_selem_has_playback_volume, Simple*)                                              \
  F(int, mixer_selem_has_playback_volume_joined, Simple*)                                       \
  F(int, mixer_selem_has_playback_switch, Simple*)                                              \
  F(int, mixer_selem_has_playback_channel, Simple*, Channel)                                    \
  F(int, mixer_selem_get_playback_volume_range, Simple*, long*, long*)                          \
  F(int, mixer_selem_get_playback_volume, Simple*, Channel, long*)                              \
  F(int, mixer_selem_set_playback_volume, Simple*, Channel, long)                               \
  F(int, mixer_selem_ask_playback_vol_dB, Simple*, long, long*)                                 \
  F(int, mixer_selem_get_playback_switch, Simple*, Channel, int*)                               \
  F(int, mixer_selem_set_playback_switch_all, Simple*, int)                                     \
  F(int, mixer_selem_has_capture_volume, Simple*)                                               \
  F(int, mixer_selem_has_capture_volume_joined, Simple*)                                        \
  F(int, mixer_selem_has_capture_switch, Simple*)                                               \
  F(int, mixer_selem_has_capture_channel, Simple*, Channel)                                     \
  F(int, mixer_selem_get_capture_volume_range, Simple*, long*, long*)                           \
  F(int, mixer_selem_get_capture_volume, Simple*, Channel, long*)                               \
  F(int, mixer_selem_set_capture_volume, Simple*, Channel, long)                                \
  F(int, mixer_selem_ask_capture_vol_dB, Simple*, long, long*)                                  \
  F(int, mixer_selem_get_capture_switch, Simple*, Channel, int*)                                \
  F(int, mixer_selem_set_capture_switch_all, Simple*, int)                                      \
  F(int, ctl_convert_to_dB, snd_ctl_t*, const snd_ctl_elem_id_t*, long, long*)

// alsa-lib can be built without these.
#define ALSA_UCM_FUNCTIONS(F)                                                 \
  F(int, use_case_mgr_open, snd_use_case_mgr_t**, const char*)                \
  F(int, use_case_mgr_close, snd_use_case_mgr_t*)                             \
  F(int, use_case_get, snd_use_case_mgr_t*, const char*, const char**)        \
  F(int, use_case_get_list, snd_use_case_mgr_t*, const char*, const char***)  \
  F(int, use_case_free_list, const char**, int)                               \
  F(int, use_case_set, snd_use_case_mgr_t*, const char*, const char*)

// Each name is alsa-lib's without its `snd_`, and a name in capitals is a constant without its `SND_`.
#define ALSA_CONSTANTS(C)                  \
  C(PCM_NONBLOCK, 0x1)                     \
  C(PCM_NO_AUTO_RESAMPLE, 0x10000)         \
  C(PCM_NO_AUTO_CHANNELS, 0x20000)         \
  C(PCM_NO_AUTO_FORMAT, 0x40000)           \
  C(PCM_NO_SOFTVOL, 0x80000)               \
  C(PCM_ACCESS_MMAP_INTERLEAVED, 0)        \
  C(PCM_ACCESS_RW_INTERLEAVED, 3)          \
  C(PCM_STATE_RUNNING, 3)                  \
  C(PCM_TYPE_HW, 0)                        \
  C(PCM_TSTAMP_ENABLE, 1)                  \
  C(PCM_TSTAMP_TYPE_MONOTONIC, 1)          \
  C(CTL_NONBLOCK, 0x1)                     \
  C(MIXER_SCHN_LAST, 31)                   \
  C(CTL_ELEM_TYPE_ENUMERATED, 3)           \
  C(CTL_ELEM_TYPE_INTEGER, 2)

namespace snd {
#define DECLARE(result, name, ...) inline result (*name)(__VA_ARGS__);
ALSA_FUNCTIONS(DECLARE)
ALSA_UCM_FUNCTIONS(DECLARE)
#define DEFINE(name, value) constexpr int name = value;
ALSA_CONSTANTS(DEFINE)
}  // namespace snd
