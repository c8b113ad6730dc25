// Written by `npm run generate:vulkan` from Khronos's vk.xml (Apache-2.0 OR MIT). Do not edit.
import type { Handle, Input, StructLayout, Pointer, Signatures } from "./ffi.ts";

export const VK = {
  IMAGE_LAYOUT_UNDEFINED: 0,
  IMAGE_LAYOUT_GENERAL: 1,
  IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL: 2,
  IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL: 3,
  IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL: 4,
  IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL: 5,
  IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL: 6,
  IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL: 7,
  IMAGE_LAYOUT_PREINITIALIZED: 8,
  IMAGE_TYPE_1D: 0,
  IMAGE_TYPE_2D: 1,
  IMAGE_TYPE_3D: 2,
  IMAGE_TILING_OPTIMAL: 0,
  IMAGE_TILING_LINEAR: 1,
  IMAGE_VIEW_TYPE_1D: 0,
  IMAGE_VIEW_TYPE_2D: 1,
  IMAGE_VIEW_TYPE_3D: 2,
  IMAGE_VIEW_TYPE_CUBE: 3,
  IMAGE_VIEW_TYPE_1D_ARRAY: 4,
  IMAGE_VIEW_TYPE_2D_ARRAY: 5,
  IMAGE_VIEW_TYPE_CUBE_ARRAY: 6,
  COMMAND_BUFFER_LEVEL_PRIMARY: 0,
  COMMAND_BUFFER_LEVEL_SECONDARY: 1,
  DESCRIPTOR_TYPE_SAMPLER: 0,
  DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER: 1,
  DESCRIPTOR_TYPE_SAMPLED_IMAGE: 2,
  DESCRIPTOR_TYPE_STORAGE_IMAGE: 3,
  DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER: 4,
  DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: 5,
  DESCRIPTOR_TYPE_UNIFORM_BUFFER: 6,
  DESCRIPTOR_TYPE_STORAGE_BUFFER: 7,
  DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC: 8,
  DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC: 9,
  DESCRIPTOR_TYPE_INPUT_ATTACHMENT: 10,
  QUERY_TYPE_OCCLUSION: 0,
  QUERY_TYPE_PIPELINE_STATISTICS: 1,
  QUERY_TYPE_TIMESTAMP: 2,
  BORDER_COLOR_FLOAT_TRANSPARENT_BLACK: 0,
  BORDER_COLOR_INT_TRANSPARENT_BLACK: 1,
  BORDER_COLOR_FLOAT_OPAQUE_BLACK: 2,
  BORDER_COLOR_INT_OPAQUE_BLACK: 3,
  BORDER_COLOR_FLOAT_OPAQUE_WHITE: 4,
  BORDER_COLOR_INT_OPAQUE_WHITE: 5,
  PIPELINE_BIND_POINT_GRAPHICS: 0,
  PIPELINE_BIND_POINT_COMPUTE: 1,
  FILTER_NEAREST: 0,
  FILTER_LINEAR: 1,
  SAMPLER_ADDRESS_MODE_REPEAT: 0,
  SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT: 1,
  SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE: 2,
  SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER: 3,
  PHYSICAL_DEVICE_TYPE_OTHER: 0,
  PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU: 1,
  PHYSICAL_DEVICE_TYPE_DISCRETE_GPU: 2,
  PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU: 3,
  PHYSICAL_DEVICE_TYPE_CPU: 4,
  FORMAT_UNDEFINED: 0,
  FORMAT_R4G4_UNORM_PACK8: 1,
  FORMAT_R4G4B4A4_UNORM_PACK16: 2,
  FORMAT_B4G4R4A4_UNORM_PACK16: 3,
  FORMAT_R5G6B5_UNORM_PACK16: 4,
  FORMAT_B5G6R5_UNORM_PACK16: 5,
  FORMAT_R5G5B5A1_UNORM_PACK16: 6,
  FORMAT_B5G5R5A1_UNORM_PACK16: 7,
  FORMAT_A1R5G5B5_UNORM_PACK16: 8,
  FORMAT_R8_UNORM: 9,
  FORMAT_R8_SNORM: 10,
  FORMAT_R8_USCALED: 11,
  FORMAT_R8_SSCALED: 12,
  FORMAT_R8_UINT: 13,
  FORMAT_R8_SINT: 14,
  FORMAT_R8_SRGB: 15,
  FORMAT_R8G8_UNORM: 16,
  FORMAT_R8G8_SNORM: 17,
  FORMAT_R8G8_USCALED: 18,
  FORMAT_R8G8_SSCALED: 19,
  FORMAT_R8G8_UINT: 20,
  FORMAT_R8G8_SINT: 21,
  FORMAT_R8G8_SRGB: 22,
  FORMAT_R8G8B8_UNORM: 23,
  FORMAT_R8G8B8_SNORM: 24,
  FORMAT_R8G8B8_USCALED: 25,
  FORMAT_R8G8B8_SSCALED: 26,
  FORMAT_R8G8B8_UINT: 27,
  FORMAT_R8G8B8_SINT: 28,
  FORMAT_R8G8B8_SRGB: 29,
  FORMAT_B8G8R8_UNORM: 30,
  FORMAT_B8G8R8_SNORM: 31,
  FORMAT_B8G8R8_USCALED: 32,
  FORMAT_B8G8R8_SSCALED: 33,
  FORMAT_B8G8R8_UINT: 34,
  FORMAT_B8G8R8_SINT: 35,
  FORMAT_B8G8R8_SRGB: 36,
  FORMAT_R8G8B8A8_UNORM: 37,
  FORMAT_R8G8B8A8_SNORM: 38,
  FORMAT_R8G8B8A8_USCALED: 39,
  FORMAT_R8G8B8A8_SSCALED: 40,
  FORMAT_R8G8B8A8_UINT: 41,
  FORMAT_R8G8B8A8_SINT: 42,
  FORMAT_R8G8B8A8_SRGB: 43,
  FORMAT_B8G8R8A8_UNORM: 44,
  FORMAT_B8G8R8A8_SNORM: 45,
  FORMAT_B8G8R8A8_USCALED: 46,
  FORMAT_B8G8R8A8_SSCALED: 47,
  FORMAT_B8G8R8A8_UINT: 48,
  FORMAT_B8G8R8A8_SINT: 49,
  FORMAT_B8G8R8A8_SRGB: 50,
  FORMAT_A8B8G8R8_UNORM_PACK32: 51,
  FORMAT_A8B8G8R8_SNORM_PACK32: 52,
  FORMAT_A8B8G8R8_USCALED_PACK32: 53,
  FORMAT_A8B8G8R8_SSCALED_PACK32: 54,
  FORMAT_A8B8G8R8_UINT_PACK32: 55,
  FORMAT_A8B8G8R8_SINT_PACK32: 56,
  FORMAT_A8B8G8R8_SRGB_PACK32: 57,
  FORMAT_A2R10G10B10_UNORM_PACK32: 58,
  FORMAT_A2R10G10B10_SNORM_PACK32: 59,
  FORMAT_A2R10G10B10_USCALED_PACK32: 60,
  FORMAT_A2R10G10B10_SSCALED_PACK32: 61,
  FORMAT_A2R10G10B10_UINT_PACK32: 62,
  FORMAT_A2R10G10B10_SINT_PACK32: 63,
  FORMAT_A2B10G10R10_UNORM_PACK32: 64,
  FORMAT_A2B10G10R10_SNORM_PACK32: 65,
  FORMAT_A2B10G10R10_USCALED_PACK32: 66,
  FORMAT_A2B10G10R10_SSCALED_PACK32: 67,
  FORMAT_A2B10G10R10_UINT_PACK32: 68,
  FORMAT_A2B10G10R10_SINT_PACK32: 69,
  FORMAT_R16_UNORM: 70,
  FORMAT_R16_SNORM: 71,
  FORMAT_R16_USCALED: 72,
  FORMAT_R16_SSCALED: 73,
  FORMAT_R16_UINT: 74,
  FORMAT_R16_SINT: 75,
  FORMAT_R16_SFLOAT: 76,
  FORMAT_R16G16_UNORM: 77,
  FORMAT_R16G16_SNORM: 78,
  FORMAT_R16G16_USCALED: 79,
  FORMAT_R16G16_SSCALED: 80,
  FORMAT_R16G16_UINT: 81,
  FORMAT_R16G16_SINT: 82,
  FORMAT_R16G16_SFLOAT: 83,
  FORMAT_R16G16B16_UNORM: 84,
  FORMAT_R16G16B16_SNORM: 85,
  FORMAT_R16G16B16_USCALED: 86,
  FORMAT_R16G16B16_SSCALED: 87,
  FORMAT_R16G16B16_UINT: 88,
  FORMAT_R16G16B16_SINT: 89,
  FORMAT_R16G16B16_SFLOAT: 90,
  FORMAT_R16G16B16A16_UNORM: 91,
  FORMAT_R16G16B16A16_SNORM: 92,
  FORMAT_R16G16B16A16_USCALED: 93,
  FORMAT_R16G16B16A16_SSCALED: 94,
  FORMAT_R16G16B16A16_UINT: 95,
  FORMAT_R16G16B16A16_SINT: 96,
  FORMAT_R16G16B16A16_SFLOAT: 97,
  FORMAT_R32_UINT: 98,
  FORMAT_R32_SINT: 99,
  FORMAT_R32_SFLOAT: 100,
  FORMAT_R32G32_UINT: 101,
  FORMAT_R32G32_SINT: 102,
  FORMAT_R32G32_SFLOAT: 103,
  FORMAT_R32G32B32_UINT: 104,
  FORMAT_R32G32B32_SINT: 105,
  FORMAT_R32G32B32_SFLOAT: 106,
  FORMAT_R32G32B32A32_UINT: 107,
  FORMAT_R32G32B32A32_SINT: 108,
  FORMAT_R32G32B32A32_SFLOAT: 109,
  FORMAT_R64_UINT: 110,
  FORMAT_R64_SINT: 111,
  FORMAT_R64_SFLOAT: 112,
  FORMAT_R64G64_UINT: 113,
  FORMAT_R64G64_SINT: 114,
  FORMAT_R64G64_SFLOAT: 115,
  FORMAT_R64G64B64_UINT: 116,
  FORMAT_R64G64B64_SINT: 117,
  FORMAT_R64G64B64_SFLOAT: 118,
  FORMAT_R64G64B64A64_UINT: 119,
  FORMAT_R64G64B64A64_SINT: 120,
  FORMAT_R64G64B64A64_SFLOAT: 121,
  FORMAT_B10G11R11_UFLOAT_PACK32: 122,
  FORMAT_E5B9G9R9_UFLOAT_PACK32: 123,
  FORMAT_D16_UNORM: 124,
  FORMAT_X8_D24_UNORM_PACK32: 125,
  FORMAT_D32_SFLOAT: 126,
  FORMAT_S8_UINT: 127,
  FORMAT_D16_UNORM_S8_UINT: 128,
  FORMAT_D24_UNORM_S8_UINT: 129,
  FORMAT_D32_SFLOAT_S8_UINT: 130,
  FORMAT_BC1_RGB_UNORM_BLOCK: 131,
  FORMAT_BC1_RGB_SRGB_BLOCK: 132,
  FORMAT_BC1_RGBA_UNORM_BLOCK: 133,
  FORMAT_BC1_RGBA_SRGB_BLOCK: 134,
  FORMAT_BC2_UNORM_BLOCK: 135,
  FORMAT_BC2_SRGB_BLOCK: 136,
  FORMAT_BC3_UNORM_BLOCK: 137,
  FORMAT_BC3_SRGB_BLOCK: 138,
  FORMAT_BC4_UNORM_BLOCK: 139,
  FORMAT_BC4_SNORM_BLOCK: 140,
  FORMAT_BC5_UNORM_BLOCK: 141,
  FORMAT_BC5_SNORM_BLOCK: 142,
  FORMAT_BC6H_UFLOAT_BLOCK: 143,
  FORMAT_BC6H_SFLOAT_BLOCK: 144,
  FORMAT_BC7_UNORM_BLOCK: 145,
  FORMAT_BC7_SRGB_BLOCK: 146,
  FORMAT_ETC2_R8G8B8_UNORM_BLOCK: 147,
  FORMAT_ETC2_R8G8B8_SRGB_BLOCK: 148,
  FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK: 149,
  FORMAT_ETC2_R8G8B8A1_SRGB_BLOCK: 150,
  FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK: 151,
  FORMAT_ETC2_R8G8B8A8_SRGB_BLOCK: 152,
  FORMAT_EAC_R11_UNORM_BLOCK: 153,
  FORMAT_EAC_R11_SNORM_BLOCK: 154,
  FORMAT_EAC_R11G11_UNORM_BLOCK: 155,
  FORMAT_EAC_R11G11_SNORM_BLOCK: 156,
  FORMAT_ASTC_4x4_UNORM_BLOCK: 157,
  FORMAT_ASTC_4x4_SRGB_BLOCK: 158,
  FORMAT_ASTC_5x4_UNORM_BLOCK: 159,
  FORMAT_ASTC_5x4_SRGB_BLOCK: 160,
  FORMAT_ASTC_5x5_UNORM_BLOCK: 161,
  FORMAT_ASTC_5x5_SRGB_BLOCK: 162,
  FORMAT_ASTC_6x5_UNORM_BLOCK: 163,
  FORMAT_ASTC_6x5_SRGB_BLOCK: 164,
  FORMAT_ASTC_6x6_UNORM_BLOCK: 165,
  FORMAT_ASTC_6x6_SRGB_BLOCK: 166,
  FORMAT_ASTC_8x5_UNORM_BLOCK: 167,
  FORMAT_ASTC_8x5_SRGB_BLOCK: 168,
  FORMAT_ASTC_8x6_UNORM_BLOCK: 169,
  FORMAT_ASTC_8x6_SRGB_BLOCK: 170,
  FORMAT_ASTC_8x8_UNORM_BLOCK: 171,
  FORMAT_ASTC_8x8_SRGB_BLOCK: 172,
  FORMAT_ASTC_10x5_UNORM_BLOCK: 173,
  FORMAT_ASTC_10x5_SRGB_BLOCK: 174,
  FORMAT_ASTC_10x6_UNORM_BLOCK: 175,
  FORMAT_ASTC_10x6_SRGB_BLOCK: 176,
  FORMAT_ASTC_10x8_UNORM_BLOCK: 177,
  FORMAT_ASTC_10x8_SRGB_BLOCK: 178,
  FORMAT_ASTC_10x10_UNORM_BLOCK: 179,
  FORMAT_ASTC_10x10_SRGB_BLOCK: 180,
  FORMAT_ASTC_12x10_UNORM_BLOCK: 181,
  FORMAT_ASTC_12x10_SRGB_BLOCK: 182,
  FORMAT_ASTC_12x12_UNORM_BLOCK: 183,
  FORMAT_ASTC_12x12_SRGB_BLOCK: 184,
  SUCCESS: 0,
  NOT_READY: 1,
  TIMEOUT: 2,
  EVENT_SET: 3,
  EVENT_RESET: 4,
  INCOMPLETE: 5,
  ERROR_OUT_OF_HOST_MEMORY: -1,
  ERROR_OUT_OF_DEVICE_MEMORY: -2,
  ERROR_INITIALIZATION_FAILED: -3,
  ERROR_DEVICE_LOST: -4,
  ERROR_MEMORY_MAP_FAILED: -5,
  ERROR_LAYER_NOT_PRESENT: -6,
  ERROR_EXTENSION_NOT_PRESENT: -7,
  ERROR_FEATURE_NOT_PRESENT: -8,
  ERROR_INCOMPATIBLE_DRIVER: -9,
  ERROR_TOO_MANY_OBJECTS: -10,
  ERROR_FORMAT_NOT_SUPPORTED: -11,
  ERROR_FRAGMENTED_POOL: -12,
  ERROR_UNKNOWN: -13,
  QUEUE_GRAPHICS_BIT: 1,
  QUEUE_COMPUTE_BIT: 2,
  QUEUE_TRANSFER_BIT: 4,
  QUEUE_SPARSE_BINDING_BIT: 8,
  MEMORY_PROPERTY_DEVICE_LOCAL_BIT: 1,
  MEMORY_PROPERTY_HOST_VISIBLE_BIT: 2,
  MEMORY_PROPERTY_HOST_COHERENT_BIT: 4,
  MEMORY_PROPERTY_HOST_CACHED_BIT: 8,
  MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT: 16,
  MEMORY_HEAP_DEVICE_LOCAL_BIT: 1,
  ACCESS_INDIRECT_COMMAND_READ_BIT: 1,
  ACCESS_INDEX_READ_BIT: 2,
  ACCESS_VERTEX_ATTRIBUTE_READ_BIT: 4,
  ACCESS_UNIFORM_READ_BIT: 8,
  ACCESS_INPUT_ATTACHMENT_READ_BIT: 16,
  ACCESS_SHADER_READ_BIT: 32,
  ACCESS_SHADER_WRITE_BIT: 64,
  ACCESS_COLOR_ATTACHMENT_READ_BIT: 128,
  ACCESS_COLOR_ATTACHMENT_WRITE_BIT: 256,
  ACCESS_DEPTH_STENCIL_ATTACHMENT_READ_BIT: 512,
  ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT: 1024,
  ACCESS_TRANSFER_READ_BIT: 2048,
  ACCESS_TRANSFER_WRITE_BIT: 4096,
  ACCESS_HOST_READ_BIT: 8192,
  ACCESS_HOST_WRITE_BIT: 16384,
  ACCESS_MEMORY_READ_BIT: 32768,
  ACCESS_MEMORY_WRITE_BIT: 65536,
  BUFFER_USAGE_TRANSFER_SRC_BIT: 1,
  BUFFER_USAGE_TRANSFER_DST_BIT: 2,
  BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT: 4,
  BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT: 8,
  BUFFER_USAGE_UNIFORM_BUFFER_BIT: 16,
  BUFFER_USAGE_STORAGE_BUFFER_BIT: 32,
  BUFFER_USAGE_INDEX_BUFFER_BIT: 64,
  BUFFER_USAGE_VERTEX_BUFFER_BIT: 128,
  BUFFER_USAGE_INDIRECT_BUFFER_BIT: 256,
  SHADER_STAGE_VERTEX_BIT: 1,
  SHADER_STAGE_TESSELLATION_CONTROL_BIT: 2,
  SHADER_STAGE_TESSELLATION_EVALUATION_BIT: 4,
  SHADER_STAGE_GEOMETRY_BIT: 8,
  SHADER_STAGE_FRAGMENT_BIT: 16,
  SHADER_STAGE_COMPUTE_BIT: 32,
  SHADER_STAGE_ALL_GRAPHICS: 31,
  SHADER_STAGE_ALL: 2147483647,
  IMAGE_USAGE_TRANSFER_SRC_BIT: 1,
  IMAGE_USAGE_TRANSFER_DST_BIT: 2,
  IMAGE_USAGE_SAMPLED_BIT: 4,
  IMAGE_USAGE_STORAGE_BIT: 8,
  IMAGE_USAGE_COLOR_ATTACHMENT_BIT: 16,
  IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT: 32,
  IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT: 64,
  IMAGE_USAGE_INPUT_ATTACHMENT_BIT: 128,
  IMAGE_CREATE_SPARSE_BINDING_BIT: 1,
  IMAGE_CREATE_SPARSE_RESIDENCY_BIT: 2,
  IMAGE_CREATE_SPARSE_ALIASED_BIT: 4,
  IMAGE_CREATE_MUTABLE_FORMAT_BIT: 8,
  IMAGE_CREATE_CUBE_COMPATIBLE_BIT: 16,
  PIPELINE_CREATE_DISABLE_OPTIMIZATION_BIT: 1,
  PIPELINE_CREATE_ALLOW_DERIVATIVES_BIT: 2,
  PIPELINE_CREATE_DERIVATIVE_BIT: 4,
  FORMAT_FEATURE_SAMPLED_IMAGE_BIT: 1,
  FORMAT_FEATURE_STORAGE_IMAGE_BIT: 2,
  FORMAT_FEATURE_STORAGE_IMAGE_ATOMIC_BIT: 4,
  FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT: 8,
  FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT: 16,
  FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_ATOMIC_BIT: 32,
  FORMAT_FEATURE_VERTEX_BUFFER_BIT: 64,
  FORMAT_FEATURE_COLOR_ATTACHMENT_BIT: 128,
  FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT: 256,
  FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT: 512,
  FORMAT_FEATURE_BLIT_SRC_BIT: 1024,
  FORMAT_FEATURE_BLIT_DST_BIT: 2048,
  FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT: 4096,
  QUERY_RESULT_64_BIT: 1,
  QUERY_RESULT_WAIT_BIT: 2,
  QUERY_RESULT_WITH_AVAILABILITY_BIT: 4,
  QUERY_RESULT_PARTIAL_BIT: 8,
  COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT: 1,
  COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT: 2,
  COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT: 4,
  IMAGE_ASPECT_COLOR_BIT: 1,
  IMAGE_ASPECT_DEPTH_BIT: 2,
  IMAGE_ASPECT_STENCIL_BIT: 4,
  IMAGE_ASPECT_METADATA_BIT: 8,
  PIPELINE_STAGE_TOP_OF_PIPE_BIT: 1,
  PIPELINE_STAGE_DRAW_INDIRECT_BIT: 2,
  PIPELINE_STAGE_VERTEX_INPUT_BIT: 4,
  PIPELINE_STAGE_VERTEX_SHADER_BIT: 8,
  PIPELINE_STAGE_TESSELLATION_CONTROL_SHADER_BIT: 16,
  PIPELINE_STAGE_TESSELLATION_EVALUATION_SHADER_BIT: 32,
  PIPELINE_STAGE_GEOMETRY_SHADER_BIT: 64,
  PIPELINE_STAGE_FRAGMENT_SHADER_BIT: 128,
  PIPELINE_STAGE_EARLY_FRAGMENT_TESTS_BIT: 256,
  PIPELINE_STAGE_LATE_FRAGMENT_TESTS_BIT: 512,
  PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT: 1024,
  PIPELINE_STAGE_COMPUTE_SHADER_BIT: 2048,
  PIPELINE_STAGE_TRANSFER_BIT: 4096,
  PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT: 8192,
  PIPELINE_STAGE_HOST_BIT: 16384,
  PIPELINE_STAGE_ALL_GRAPHICS_BIT: 32768,
  PIPELINE_STAGE_ALL_COMMANDS_BIT: 65536,
  COMMAND_POOL_CREATE_TRANSIENT_BIT: 1,
  COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT: 2,
  SAMPLE_COUNT_1_BIT: 1,
  SAMPLE_COUNT_2_BIT: 2,
  SAMPLE_COUNT_4_BIT: 4,
  SAMPLE_COUNT_8_BIT: 8,
  SAMPLE_COUNT_16_BIT: 16,
  SAMPLE_COUNT_32_BIT: 32,
  SAMPLE_COUNT_64_BIT: 64,
  VALIDATION_FEATURE_ENABLE_GPU_ASSISTED_EXT: 0,
  VALIDATION_FEATURE_ENABLE_GPU_ASSISTED_RESERVE_BINDING_SLOT_EXT: 1,
  VALIDATION_FEATURE_ENABLE_BEST_PRACTICES_EXT: 2,
  VALIDATION_FEATURE_ENABLE_DEBUG_PRINTF_EXT: 3,
  VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT: 4,
  SUBGROUP_FEATURE_BASIC_BIT: 1,
  SUBGROUP_FEATURE_VOTE_BIT: 2,
  SUBGROUP_FEATURE_ARITHMETIC_BIT: 4,
  SUBGROUP_FEATURE_BALLOT_BIT: 8,
  SUBGROUP_FEATURE_SHUFFLE_BIT: 16,
  SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT: 32,
  SUBGROUP_FEATURE_CLUSTERED_BIT: 64,
  SUBGROUP_FEATURE_QUAD_BIT: 128,
  MEMORY_ALLOCATE_DEVICE_MASK_BIT: 1,
  DEBUG_UTILS_MESSAGE_SEVERITY_VERBOSE_BIT_EXT: 1,
  DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT: 16,
  DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT: 256,
  DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT: 4096,
  DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT: 1,
  DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT: 2,
  DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT: 4,
  SHADER_FLOAT_CONTROLS_INDEPENDENCE_32_BIT_ONLY: 0,
  SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL: 1,
  SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE: 2,
  PIPELINE_EXECUTABLE_STATISTIC_FORMAT_BOOL32_KHR: 0,
  PIPELINE_EXECUTABLE_STATISTIC_FORMAT_INT64_KHR: 1,
  PIPELINE_EXECUTABLE_STATISTIC_FORMAT_UINT64_KHR: 2,
  PIPELINE_EXECUTABLE_STATISTIC_FORMAT_FLOAT64_KHR: 3,
  IMAGE_CREATE_ALIAS_BIT: 1024,
  PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT: 8,
  PIPELINE_CREATE_DISPATCH_BASE_BIT: 16,
  IMAGE_CREATE_SPLIT_INSTANCE_BIND_REGIONS_BIT: 64,
  MEMORY_HEAP_MULTI_INSTANCE_BIT: 2,
  ERROR_OUT_OF_POOL_MEMORY: -1000069000,
  FORMAT_FEATURE_TRANSFER_SRC_BIT: 16384,
  FORMAT_FEATURE_TRANSFER_DST_BIT: 32768,
  IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT: 32,
  IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT: 128,
  IMAGE_CREATE_EXTENDED_USAGE_BIT: 256,
  IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL: 1000117000,
  IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL: 1000117001,
  QUEUE_PROTECTED_BIT: 16,
  MEMORY_PROPERTY_PROTECTED_BIT: 32,
  IMAGE_CREATE_PROTECTED_BIT: 2048,
  COMMAND_POOL_CREATE_PROTECTED_BIT: 4,
  FORMAT_G8B8G8R8_422_UNORM: 1000156000,
  FORMAT_B8G8R8G8_422_UNORM: 1000156001,
  FORMAT_G8_B8_R8_3PLANE_420_UNORM: 1000156002,
  FORMAT_G8_B8R8_2PLANE_420_UNORM: 1000156003,
  FORMAT_G8_B8_R8_3PLANE_422_UNORM: 1000156004,
  FORMAT_G8_B8R8_2PLANE_422_UNORM: 1000156005,
  FORMAT_G8_B8_R8_3PLANE_444_UNORM: 1000156006,
  FORMAT_R10X6_UNORM_PACK16: 1000156007,
  FORMAT_R10X6G10X6_UNORM_2PACK16: 1000156008,
  FORMAT_R10X6G10X6B10X6A10X6_UNORM_4PACK16: 1000156009,
  FORMAT_G10X6B10X6G10X6R10X6_422_UNORM_4PACK16: 1000156010,
  FORMAT_B10X6G10X6R10X6G10X6_422_UNORM_4PACK16: 1000156011,
  FORMAT_G10X6_B10X6_R10X6_3PLANE_420_UNORM_3PACK16: 1000156012,
  FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16: 1000156013,
  FORMAT_G10X6_B10X6_R10X6_3PLANE_422_UNORM_3PACK16: 1000156014,
  FORMAT_G10X6_B10X6R10X6_2PLANE_422_UNORM_3PACK16: 1000156015,
  FORMAT_G10X6_B10X6_R10X6_3PLANE_444_UNORM_3PACK16: 1000156016,
  FORMAT_R12X4_UNORM_PACK16: 1000156017,
  FORMAT_R12X4G12X4_UNORM_2PACK16: 1000156018,
  FORMAT_R12X4G12X4B12X4A12X4_UNORM_4PACK16: 1000156019,
  FORMAT_G12X4B12X4G12X4R12X4_422_UNORM_4PACK16: 1000156020,
  FORMAT_B12X4G12X4R12X4G12X4_422_UNORM_4PACK16: 1000156021,
  FORMAT_G12X4_B12X4_R12X4_3PLANE_420_UNORM_3PACK16: 1000156022,
  FORMAT_G12X4_B12X4R12X4_2PLANE_420_UNORM_3PACK16: 1000156023,
  FORMAT_G12X4_B12X4_R12X4_3PLANE_422_UNORM_3PACK16: 1000156024,
  FORMAT_G12X4_B12X4R12X4_2PLANE_422_UNORM_3PACK16: 1000156025,
  FORMAT_G12X4_B12X4_R12X4_3PLANE_444_UNORM_3PACK16: 1000156026,
  FORMAT_G16B16G16R16_422_UNORM: 1000156027,
  FORMAT_B16G16R16G16_422_UNORM: 1000156028,
  FORMAT_G16_B16_R16_3PLANE_420_UNORM: 1000156029,
  FORMAT_G16_B16R16_2PLANE_420_UNORM: 1000156030,
  FORMAT_G16_B16_R16_3PLANE_422_UNORM: 1000156031,
  FORMAT_G16_B16R16_2PLANE_422_UNORM: 1000156032,
  FORMAT_G16_B16_R16_3PLANE_444_UNORM: 1000156033,
  IMAGE_ASPECT_PLANE_0_BIT: 16,
  IMAGE_ASPECT_PLANE_1_BIT: 32,
  IMAGE_ASPECT_PLANE_2_BIT: 64,
  IMAGE_CREATE_DISJOINT_BIT: 512,
  FORMAT_FEATURE_MIDPOINT_CHROMA_SAMPLES_BIT: 131072,
  FORMAT_FEATURE_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT: 262144,
  FORMAT_FEATURE_SAMPLED_IMAGE_YCBCR_CONVERSION_SEPARATE_RECONSTRUCTION_FILTER_BIT: 524288,
  FORMAT_FEATURE_SAMPLED_IMAGE_YCBCR_CONVERSION_CHROMA_RECONSTRUCTION_EXPLICIT_BIT: 1048576,
  FORMAT_FEATURE_SAMPLED_IMAGE_YCBCR_CONVERSION_CHROMA_RECONSTRUCTION_EXPLICIT_FORCEABLE_BIT: 2097152,
  FORMAT_FEATURE_DISJOINT_BIT: 4194304,
  FORMAT_FEATURE_COSITED_CHROMA_SAMPLES_BIT: 8388608,
  ERROR_INVALID_EXTERNAL_HANDLE: -1000072003,
  SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE: 4,
  ERROR_FRAGMENTATION: -1000161000,
  FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_MINMAX_BIT: 65536,
  IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL: 1000241000,
  IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL: 1000241001,
  IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL: 1000241002,
  IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL: 1000241003,
  BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT: 131072,
  MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT: 2,
  MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT: 4,
  ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS: -1000257000,
  PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT: 256,
  PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT: 512,
  PIPELINE_COMPILE_REQUIRED: 1000297000,
  IMAGE_LAYOUT_READ_ONLY_OPTIMAL: 1000314000,
  IMAGE_LAYOUT_ATTACHMENT_OPTIMAL: 1000314001,
  PIPELINE_STAGE_NONE: 0,
  ACCESS_NONE: 0,
  PIPELINE_SHADER_STAGE_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT: 1,
  PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT: 2,
  DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: 1000138000,
  FORMAT_G8_B8R8_2PLANE_444_UNORM: 1000330000,
  FORMAT_G10X6_B10X6R10X6_2PLANE_444_UNORM_3PACK16: 1000330001,
  FORMAT_G12X4_B12X4R12X4_2PLANE_444_UNORM_3PACK16: 1000330002,
  FORMAT_G16_B16R16_2PLANE_444_UNORM: 1000330003,
  FORMAT_A4R4G4B4_UNORM_PACK16: 1000340000,
  FORMAT_A4B4G4R4_UNORM_PACK16: 1000340001,
  FORMAT_ASTC_4x4_SFLOAT_BLOCK: 1000066000,
  FORMAT_ASTC_5x4_SFLOAT_BLOCK: 1000066001,
  FORMAT_ASTC_5x5_SFLOAT_BLOCK: 1000066002,
  FORMAT_ASTC_6x5_SFLOAT_BLOCK: 1000066003,
  FORMAT_ASTC_6x6_SFLOAT_BLOCK: 1000066004,
  FORMAT_ASTC_8x5_SFLOAT_BLOCK: 1000066005,
  FORMAT_ASTC_8x6_SFLOAT_BLOCK: 1000066006,
  FORMAT_ASTC_8x8_SFLOAT_BLOCK: 1000066007,
  FORMAT_ASTC_10x5_SFLOAT_BLOCK: 1000066008,
  FORMAT_ASTC_10x6_SFLOAT_BLOCK: 1000066009,
  FORMAT_ASTC_10x8_SFLOAT_BLOCK: 1000066010,
  FORMAT_ASTC_10x10_SFLOAT_BLOCK: 1000066011,
  FORMAT_ASTC_12x10_SFLOAT_BLOCK: 1000066012,
  FORMAT_ASTC_12x12_SFLOAT_BLOCK: 1000066013,
  IMAGE_ASPECT_NONE: 0,
  PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR: 64,
  PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR: 128,
  INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR: 1,
} as const;

export const RESULT_NAMES: Readonly<Record<string, string>> = {
  "0": "VK_SUCCESS",
  "1": "VK_NOT_READY",
  "2": "VK_TIMEOUT",
  "3": "VK_EVENT_SET",
  "4": "VK_EVENT_RESET",
  "5": "VK_INCOMPLETE",
  "-1": "VK_ERROR_OUT_OF_HOST_MEMORY",
  "-2": "VK_ERROR_OUT_OF_DEVICE_MEMORY",
  "-3": "VK_ERROR_INITIALIZATION_FAILED",
  "-4": "VK_ERROR_DEVICE_LOST",
  "-5": "VK_ERROR_MEMORY_MAP_FAILED",
  "-6": "VK_ERROR_LAYER_NOT_PRESENT",
  "-7": "VK_ERROR_EXTENSION_NOT_PRESENT",
  "-8": "VK_ERROR_FEATURE_NOT_PRESENT",
  "-9": "VK_ERROR_INCOMPATIBLE_DRIVER",
  "-10": "VK_ERROR_TOO_MANY_OBJECTS",
  "-11": "VK_ERROR_FORMAT_NOT_SUPPORTED",
  "-12": "VK_ERROR_FRAGMENTED_POOL",
  "-13": "VK_ERROR_UNKNOWN",
  "-1000069000": "VK_ERROR_OUT_OF_POOL_MEMORY",
  "-1000072003": "VK_ERROR_INVALID_EXTERNAL_HANDLE",
  "-1000161000": "VK_ERROR_FRAGMENTATION",
  "-1000257000": "VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS",
  "1000297000": "VK_PIPELINE_COMPILE_REQUIRED",
};

export interface Structures {
  VkLayerProperties: { layerName: string; specVersion: number; implementationVersion: number; description: string };
  VkExtensionProperties: { extensionName: string; specVersion: number };
  VkApplicationInfo: { sType: number; pNext: Pointer; pApplicationName: string | null; applicationVersion: number; pEngineName: string | null; engineVersion: number; apiVersion: number };
  VkInstanceCreateInfo: { sType: number; pNext: Pointer; flags: number; pApplicationInfo: Input<"VkApplicationInfo"> | null; enabledLayerCount: number; ppEnabledLayerNames: readonly string[]; enabledExtensionCount: number; ppEnabledExtensionNames: readonly string[] };
  VkDebugUtilsMessengerCreateInfoEXT: { sType: number; pNext: Pointer; flags: number; messageSeverity: number; messageType: number; pfnUserCallback: Handle; pUserData: Pointer };
  VkPhysicalDeviceLimits: { maxImageDimension1D: number; maxImageDimension2D: number; maxImageDimension3D: number; maxImageDimensionCube: number; maxImageArrayLayers: number; maxTexelBufferElements: number; maxUniformBufferRange: number; maxStorageBufferRange: number; maxPushConstantsSize: number; maxMemoryAllocationCount: number; maxSamplerAllocationCount: number; bufferImageGranularity: number | bigint; sparseAddressSpaceSize: number | bigint; maxBoundDescriptorSets: number; maxPerStageDescriptorSamplers: number; maxPerStageDescriptorUniformBuffers: number; maxPerStageDescriptorStorageBuffers: number; maxPerStageDescriptorSampledImages: number; maxPerStageDescriptorStorageImages: number; maxPerStageDescriptorInputAttachments: number; maxPerStageResources: number; maxDescriptorSetSamplers: number; maxDescriptorSetUniformBuffers: number; maxDescriptorSetUniformBuffersDynamic: number; maxDescriptorSetStorageBuffers: number; maxDescriptorSetStorageBuffersDynamic: number; maxDescriptorSetSampledImages: number; maxDescriptorSetStorageImages: number; maxDescriptorSetInputAttachments: number; maxVertexInputAttributes: number; maxVertexInputBindings: number; maxVertexInputAttributeOffset: number; maxVertexInputBindingStride: number; maxVertexOutputComponents: number; maxTessellationGenerationLevel: number; maxTessellationPatchSize: number; maxTessellationControlPerVertexInputComponents: number; maxTessellationControlPerVertexOutputComponents: number; maxTessellationControlPerPatchOutputComponents: number; maxTessellationControlTotalOutputComponents: number; maxTessellationEvaluationInputComponents: number; maxTessellationEvaluationOutputComponents: number; maxGeometryShaderInvocations: number; maxGeometryInputComponents: number; maxGeometryOutputComponents: number; maxGeometryOutputVertices: number; maxGeometryTotalOutputComponents: number; maxFragmentInputComponents: number; maxFragmentOutputAttachments: number; maxFragmentDualSrcAttachments: number; maxFragmentCombinedOutputResources: number; maxComputeSharedMemorySize: number; maxComputeWorkGroupCount: ArrayLike<number>; maxComputeWorkGroupInvocations: number; maxComputeWorkGroupSize: ArrayLike<number>; subPixelPrecisionBits: number; subTexelPrecisionBits: number; mipmapPrecisionBits: number; maxDrawIndexedIndexValue: number; maxDrawIndirectCount: number; maxSamplerLodBias: number; maxSamplerAnisotropy: number; maxViewports: number; maxViewportDimensions: ArrayLike<number>; viewportBoundsRange: ArrayLike<number>; viewportSubPixelBits: number; minMemoryMapAlignment: number; minTexelBufferOffsetAlignment: number | bigint; minUniformBufferOffsetAlignment: number | bigint; minStorageBufferOffsetAlignment: number | bigint; minTexelOffset: number; maxTexelOffset: number; minTexelGatherOffset: number; maxTexelGatherOffset: number; minInterpolationOffset: number; maxInterpolationOffset: number; subPixelInterpolationOffsetBits: number; maxFramebufferWidth: number; maxFramebufferHeight: number; maxFramebufferLayers: number; framebufferColorSampleCounts: number; framebufferDepthSampleCounts: number; framebufferStencilSampleCounts: number; framebufferNoAttachmentsSampleCounts: number; maxColorAttachments: number; sampledImageColorSampleCounts: number; sampledImageIntegerSampleCounts: number; sampledImageDepthSampleCounts: number; sampledImageStencilSampleCounts: number; storageImageSampleCounts: number; maxSampleMaskWords: number; timestampComputeAndGraphics: number; timestampPeriod: number; maxClipDistances: number; maxCullDistances: number; maxCombinedClipAndCullDistances: number; discreteQueuePriorities: number; pointSizeRange: ArrayLike<number>; lineWidthRange: ArrayLike<number>; pointSizeGranularity: number; lineWidthGranularity: number; strictLines: number; standardSampleLocations: number; optimalBufferCopyOffsetAlignment: number | bigint; optimalBufferCopyRowPitchAlignment: number | bigint; nonCoherentAtomSize: number | bigint };
  VkPhysicalDeviceSparseProperties: { residencyStandard2DBlockShape: number; residencyStandard2DMultisampleBlockShape: number; residencyStandard3DBlockShape: number; residencyAlignedMipSize: number; residencyNonResidentStrict: number };
  VkPhysicalDeviceProperties: { apiVersion: number; driverVersion: number; vendorID: number; deviceID: number; deviceType: number; deviceName: string; pipelineCacheUUID: ArrayLike<number>; limits: Structures["VkPhysicalDeviceLimits"]; sparseProperties: Structures["VkPhysicalDeviceSparseProperties"] };
  VkPhysicalDeviceProperties2: { sType: number; pNext: Pointer; properties: Structures["VkPhysicalDeviceProperties"] };
  VkPhysicalDeviceFeatures: { robustBufferAccess: number; fullDrawIndexUint32: number; imageCubeArray: number; independentBlend: number; geometryShader: number; tessellationShader: number; sampleRateShading: number; dualSrcBlend: number; logicOp: number; multiDrawIndirect: number; drawIndirectFirstInstance: number; depthClamp: number; depthBiasClamp: number; fillModeNonSolid: number; depthBounds: number; wideLines: number; largePoints: number; alphaToOne: number; multiViewport: number; samplerAnisotropy: number; textureCompressionETC2: number; textureCompressionASTC_LDR: number; textureCompressionBC: number; occlusionQueryPrecise: number; pipelineStatisticsQuery: number; vertexPipelineStoresAndAtomics: number; fragmentStoresAndAtomics: number; shaderTessellationAndGeometryPointSize: number; shaderImageGatherExtended: number; shaderStorageImageExtendedFormats: number; shaderStorageImageMultisample: number; shaderStorageImageReadWithoutFormat: number; shaderStorageImageWriteWithoutFormat: number; shaderUniformBufferArrayDynamicIndexing: number; shaderSampledImageArrayDynamicIndexing: number; shaderStorageBufferArrayDynamicIndexing: number; shaderStorageImageArrayDynamicIndexing: number; shaderClipDistance: number; shaderCullDistance: number; shaderFloat64: number; shaderInt64: number; shaderInt16: number; shaderResourceResidency: number; shaderResourceMinLod: number; sparseBinding: number; sparseResidencyBuffer: number; sparseResidencyImage2D: number; sparseResidencyImage3D: number; sparseResidency2Samples: number; sparseResidency4Samples: number; sparseResidency8Samples: number; sparseResidency16Samples: number; sparseResidencyAliased: number; variableMultisampleRate: number; inheritedQueries: number };
  VkPhysicalDeviceFeatures2: { sType: number; pNext: Pointer; features: Structures["VkPhysicalDeviceFeatures"] };
  VkFormatProperties: { linearTilingFeatures: number; optimalTilingFeatures: number; bufferFeatures: number };
  VkFormatProperties2: { sType: number; pNext: Pointer; formatProperties: Structures["VkFormatProperties"] };
  VkMemoryType: { propertyFlags: number; heapIndex: number };
  VkMemoryHeap: { size: number | bigint; flags: number };
  VkPhysicalDeviceMemoryProperties: { memoryTypeCount: number; memoryTypes: ArrayLike<Structures["VkMemoryType"]>; memoryHeapCount: number; memoryHeaps: ArrayLike<Structures["VkMemoryHeap"]> };
  VkPhysicalDeviceMemoryProperties2: { sType: number; pNext: Pointer; memoryProperties: Structures["VkPhysicalDeviceMemoryProperties"] };
  VkExtent3D: { width: number; height: number; depth: number };
  VkQueueFamilyProperties: { queueFlags: number; queueCount: number; timestampValidBits: number; minImageTransferGranularity: Structures["VkExtent3D"] };
  VkDeviceQueueCreateInfo: { sType: number; pNext: Pointer; flags: number; queueFamilyIndex: number; queueCount: number; pQueuePriorities: ArrayLike<number> | null };
  VkDeviceCreateInfo: { sType: number; pNext: Pointer; flags: number; queueCreateInfoCount: number; pQueueCreateInfos: ArrayLike<Input<"VkDeviceQueueCreateInfo">> | null; enabledLayerCount: number; ppEnabledLayerNames: readonly string[]; enabledExtensionCount: number; ppEnabledExtensionNames: readonly string[]; pEnabledFeatures: Input<"VkPhysicalDeviceFeatures"> | null };
  VkSubmitInfo: { sType: number; pNext: Pointer; waitSemaphoreCount: number; pWaitSemaphores: ArrayLike<Handle> | null; pWaitDstStageMask: ArrayLike<number> | null; commandBufferCount: number; pCommandBuffers: ArrayLike<Handle> | null; signalSemaphoreCount: number; pSignalSemaphores: ArrayLike<Handle> | null };
  VkFenceCreateInfo: { sType: number; pNext: Pointer; flags: number };
  VkMemoryAllocateInfo: { sType: number; pNext: Pointer; allocationSize: number | bigint; memoryTypeIndex: number };
  VkMappedMemoryRange: { sType: number; pNext: Pointer; memory: Handle; offset: number | bigint; size: number | bigint };
  VkBufferCreateInfo: { sType: number; pNext: Pointer; flags: number; size: number | bigint; usage: number; sharingMode: number; queueFamilyIndexCount: number; pQueueFamilyIndices: ArrayLike<number> | null };
  VkBufferMemoryRequirementsInfo2: { sType: number; pNext: Pointer; buffer: Handle };
  VkMemoryRequirements: { size: number | bigint; alignment: number | bigint; memoryTypeBits: number };
  VkMemoryRequirements2: { sType: number; pNext: Pointer; memoryRequirements: Structures["VkMemoryRequirements"] };
  VkBufferDeviceAddressInfo: { sType: number; pNext: Pointer; buffer: Handle };
  VkBufferViewCreateInfo: { sType: number; pNext: Pointer; flags: number; buffer: Handle; format: number; offset: number | bigint; range: number | bigint };
  VkImageCreateInfo: { sType: number; pNext: Pointer; flags: number; imageType: number; format: number; extent: Structures["VkExtent3D"]; mipLevels: number; arrayLayers: number; samples: number; tiling: number; usage: number; sharingMode: number; queueFamilyIndexCount: number; pQueueFamilyIndices: ArrayLike<number> | null; initialLayout: number };
  VkImageMemoryRequirementsInfo2: { sType: number; pNext: Pointer; image: Handle };
  VkComponentMapping: { r: number; g: number; b: number; a: number };
  VkImageSubresourceRange: { aspectMask: number; baseMipLevel: number; levelCount: number; baseArrayLayer: number; layerCount: number };
  VkImageViewCreateInfo: { sType: number; pNext: Pointer; flags: number; image: Handle; viewType: number; format: number; components: Structures["VkComponentMapping"]; subresourceRange: Structures["VkImageSubresourceRange"] };
  VkSamplerCreateInfo: { sType: number; pNext: Pointer; flags: number; magFilter: number; minFilter: number; mipmapMode: number; addressModeU: number; addressModeV: number; addressModeW: number; mipLodBias: number; anisotropyEnable: number; maxAnisotropy: number; compareEnable: number; compareOp: number; minLod: number; maxLod: number; borderColor: number; unnormalizedCoordinates: number };
  VkShaderModuleCreateInfo: { sType: number; pNext: Pointer; flags: number; codeSize: number; pCode: ArrayLike<number> | null };
  VkSpecializationMapEntry: { constantID: number; offset: number; size: number };
  VkSpecializationInfo: { mapEntryCount: number; pMapEntries: ArrayLike<Input<"VkSpecializationMapEntry">> | null; dataSize: number; pData: Pointer };
  VkPipelineShaderStageCreateInfo: { sType: number; pNext: Pointer; flags: number; stage: number; module: Handle; pName: string | null; pSpecializationInfo: Input<"VkSpecializationInfo"> | null };
  VkComputePipelineCreateInfo: { sType: number; pNext: Pointer; flags: number; stage: Structures["VkPipelineShaderStageCreateInfo"]; layout: Handle; basePipelineHandle: Handle; basePipelineIndex: number };
  VkPipelineInfoKHR: { sType: number; pNext: Pointer; pipeline: Handle };
  VkPipelineExecutablePropertiesKHR: { sType: number; pNext: Pointer; stages: number; name: string; description: string; subgroupSize: number };
  VkPipelineExecutableInfoKHR: { sType: number; pNext: Pointer; pipeline: Handle; executableIndex: number };
  VkPipelineExecutableStatisticKHR: { sType: number; pNext: Pointer; name: string; description: string; format: number; value: number | bigint };
  VkPipelineExecutableInternalRepresentationKHR: { sType: number; pNext: Pointer; name: string; description: string; isText: number; dataSize: number; pData: Pointer };
  VkPipelineCacheCreateInfo: { sType: number; pNext: Pointer; flags: number; initialDataSize: number; pInitialData: Pointer };
  VkPushConstantRange: { stageFlags: number; offset: number; size: number };
  VkPipelineLayoutCreateInfo: { sType: number; pNext: Pointer; flags: number; setLayoutCount: number; pSetLayouts: ArrayLike<Handle> | null; pushConstantRangeCount: number; pPushConstantRanges: ArrayLike<Input<"VkPushConstantRange">> | null };
  VkDescriptorSetLayoutBinding: { binding: number; descriptorType: number; descriptorCount: number; stageFlags: number; pImmutableSamplers: ArrayLike<Handle> | null };
  VkDescriptorSetLayoutCreateInfo: { sType: number; pNext: Pointer; flags: number; bindingCount: number; pBindings: ArrayLike<Input<"VkDescriptorSetLayoutBinding">> | null };
  VkDescriptorPoolSize: { type: number; descriptorCount: number };
  VkDescriptorPoolCreateInfo: { sType: number; pNext: Pointer; flags: number; maxSets: number; poolSizeCount: number; pPoolSizes: ArrayLike<Input<"VkDescriptorPoolSize">> | null };
  VkDescriptorSetAllocateInfo: { sType: number; pNext: Pointer; descriptorPool: Handle; descriptorSetCount: number; pSetLayouts: ArrayLike<Handle> | null };
  VkDescriptorImageInfo: { sampler: Handle; imageView: Handle; imageLayout: number };
  VkDescriptorBufferInfo: { buffer: Handle; offset: number | bigint; range: number | bigint };
  VkWriteDescriptorSet: { sType: number; pNext: Pointer; dstSet: Handle; dstBinding: number; dstArrayElement: number; descriptorCount: number; descriptorType: number; pImageInfo: ArrayLike<Input<"VkDescriptorImageInfo">> | null; pBufferInfo: ArrayLike<Input<"VkDescriptorBufferInfo">> | null; pTexelBufferView: ArrayLike<Handle> | null };
  VkCopyDescriptorSet: { sType: number; pNext: Pointer; srcSet: Handle; srcBinding: number; srcArrayElement: number; dstSet: Handle; dstBinding: number; dstArrayElement: number; descriptorCount: number };
  VkQueryPoolCreateInfo: { sType: number; pNext: Pointer; flags: number; queryType: number; queryCount: number; pipelineStatistics: number };
  VkCommandPoolCreateInfo: { sType: number; pNext: Pointer; flags: number; queueFamilyIndex: number };
  VkCommandBufferAllocateInfo: { sType: number; pNext: Pointer; commandPool: Handle; level: number; commandBufferCount: number };
  VkCommandBufferInheritanceInfo: { sType: number; pNext: Pointer; renderPass: Handle; subpass: number; framebuffer: Handle; occlusionQueryEnable: number; queryFlags: number; pipelineStatistics: number };
  VkCommandBufferBeginInfo: { sType: number; pNext: Pointer; flags: number; pInheritanceInfo: Input<"VkCommandBufferInheritanceInfo"> | null };
  VkBufferCopy: { srcOffset: number | bigint; dstOffset: number | bigint; size: number | bigint };
  VkImageSubresourceLayers: { aspectMask: number; mipLevel: number; baseArrayLayer: number; layerCount: number };
  VkOffset3D: { x: number; y: number; z: number };
  VkBufferImageCopy: { bufferOffset: number | bigint; bufferRowLength: number; bufferImageHeight: number; imageSubresource: Structures["VkImageSubresourceLayers"]; imageOffset: Structures["VkOffset3D"]; imageExtent: Structures["VkExtent3D"] };
  VkMemoryBarrier: { sType: number; pNext: Pointer; srcAccessMask: number; dstAccessMask: number };
  VkBufferMemoryBarrier: { sType: number; pNext: Pointer; srcAccessMask: number; dstAccessMask: number; srcQueueFamilyIndex: number; dstQueueFamilyIndex: number; buffer: Handle; offset: number | bigint; size: number | bigint };
  VkImageMemoryBarrier: { sType: number; pNext: Pointer; srcAccessMask: number; dstAccessMask: number; oldLayout: number; newLayout: number; srcQueueFamilyIndex: number; dstQueueFamilyIndex: number; image: Handle; subresourceRange: Structures["VkImageSubresourceRange"] };
  VkDebugUtilsLabelEXT: { sType: number; pNext: Pointer; pLabelName: string | null; color: ArrayLike<number> };
  VkDebugUtilsObjectNameInfoEXT: { sType: number; pNext: Pointer; objectType: number; objectHandle: number | bigint; pObjectName: string | null };
  VkDebugUtilsMessengerCallbackDataEXT: { sType: number; pNext: Pointer; flags: number; pMessageIdName: string | null; messageIdNumber: number; pMessage: string | null; queueLabelCount: number; pQueueLabels: ArrayLike<Input<"VkDebugUtilsLabelEXT">> | null; cmdBufLabelCount: number; pCmdBufLabels: ArrayLike<Input<"VkDebugUtilsLabelEXT">> | null; objectCount: number; pObjects: ArrayLike<Input<"VkDebugUtilsObjectNameInfoEXT">> | null };
  VkValidationFeaturesEXT: { sType: number; pNext: Pointer; enabledValidationFeatureCount: number; pEnabledValidationFeatures: ArrayLike<number> | null; disabledValidationFeatureCount: number; pDisabledValidationFeatures: ArrayLike<number> | null };
  VkMemoryAllocateFlagsInfo: { sType: number; pNext: Pointer; flags: number; deviceMask: number };
  VkMemoryDedicatedAllocateInfo: { sType: number; pNext: Pointer; image: Handle; buffer: Handle };
  VkMemoryDedicatedRequirements: { sType: number; pNext: Pointer; prefersDedicatedAllocation: number; requiresDedicatedAllocation: number };
  VkFormatProperties3: { sType: number; pNext: Pointer; linearTilingFeatures: number | bigint; optimalTilingFeatures: number | bigint; bufferFeatures: number | bigint };
  VkPhysicalDeviceDescriptorIndexingFeatures: { sType: number; pNext: Pointer; shaderInputAttachmentArrayDynamicIndexing: number; shaderUniformTexelBufferArrayDynamicIndexing: number; shaderStorageTexelBufferArrayDynamicIndexing: number; shaderUniformBufferArrayNonUniformIndexing: number; shaderSampledImageArrayNonUniformIndexing: number; shaderStorageBufferArrayNonUniformIndexing: number; shaderStorageImageArrayNonUniformIndexing: number; shaderInputAttachmentArrayNonUniformIndexing: number; shaderUniformTexelBufferArrayNonUniformIndexing: number; shaderStorageTexelBufferArrayNonUniformIndexing: number; descriptorBindingUniformBufferUpdateAfterBind: number; descriptorBindingSampledImageUpdateAfterBind: number; descriptorBindingStorageImageUpdateAfterBind: number; descriptorBindingStorageBufferUpdateAfterBind: number; descriptorBindingUniformTexelBufferUpdateAfterBind: number; descriptorBindingStorageTexelBufferUpdateAfterBind: number; descriptorBindingUpdateUnusedWhilePending: number; descriptorBindingPartiallyBound: number; descriptorBindingVariableDescriptorCount: number; runtimeDescriptorArray: number };
  VkPhysicalDeviceImageRobustnessFeatures: { sType: number; pNext: Pointer; robustImageAccess: number };
  VkPhysicalDeviceMemoryBudgetPropertiesEXT: { sType: number; pNext: Pointer; heapBudget: ArrayLike<number | bigint>; heapUsage: ArrayLike<number | bigint> };
  VkConformanceVersion: { major: number; minor: number; subminor: number; patch: number };
  VkPhysicalDeviceDriverProperties: { sType: number; pNext: Pointer; driverID: number; driverName: string; driverInfo: string; conformanceVersion: Structures["VkConformanceVersion"] };
  VkPhysicalDeviceSubgroupProperties: { sType: number; pNext: Pointer; subgroupSize: number; supportedStages: number; supportedOperations: number; quadOperationsInAllStages: number };
  VkPhysicalDeviceFloatControlsProperties: { sType: number; pNext: Pointer; denormBehaviorIndependence: number; roundingModeIndependence: number; shaderSignedZeroInfNanPreserveFloat16: number; shaderSignedZeroInfNanPreserveFloat32: number; shaderSignedZeroInfNanPreserveFloat64: number; shaderDenormPreserveFloat16: number; shaderDenormPreserveFloat32: number; shaderDenormPreserveFloat64: number; shaderDenormFlushToZeroFloat16: number; shaderDenormFlushToZeroFloat32: number; shaderDenormFlushToZeroFloat64: number; shaderRoundingModeRTEFloat16: number; shaderRoundingModeRTEFloat32: number; shaderRoundingModeRTEFloat64: number; shaderRoundingModeRTZFloat16: number; shaderRoundingModeRTZFloat32: number; shaderRoundingModeRTZFloat64: number };
  VkPhysicalDeviceMaintenance3Properties: { sType: number; pNext: Pointer; maxPerSetDescriptors: number; maxMemoryAllocationSize: number | bigint };
  VkPhysicalDeviceMaintenance4Properties: { sType: number; pNext: Pointer; maxBufferSize: number | bigint };
  VkPhysicalDeviceMaintenance4Features: { sType: number; pNext: Pointer; maintenance4: number };
  VkPhysicalDevice8BitStorageFeatures: { sType: number; pNext: Pointer; storageBuffer8BitAccess: number; uniformAndStorageBuffer8BitAccess: number; storagePushConstant8: number };
  VkPhysicalDevice16BitStorageFeatures: { sType: number; pNext: Pointer; storageBuffer16BitAccess: number; uniformAndStorageBuffer16BitAccess: number; storagePushConstant16: number; storageInputOutput16: number };
  VkPhysicalDeviceVariablePointersFeatures: { sType: number; pNext: Pointer; variablePointersStorageBuffer: number; variablePointers: number };
  VkPhysicalDeviceShaderAtomicInt64Features: { sType: number; pNext: Pointer; shaderBufferInt64Atomics: number; shaderSharedInt64Atomics: number };
  VkPhysicalDeviceShaderFloat16Int8Features: { sType: number; pNext: Pointer; shaderFloat16: number; shaderInt8: number };
  VkPhysicalDeviceScalarBlockLayoutFeatures: { sType: number; pNext: Pointer; scalarBlockLayout: number };
  VkPhysicalDeviceUniformBufferStandardLayoutFeatures: { sType: number; pNext: Pointer; uniformBufferStandardLayout: number };
  VkPhysicalDeviceShaderSubgroupExtendedTypesFeatures: { sType: number; pNext: Pointer; shaderSubgroupExtendedTypes: number };
  VkPhysicalDeviceBufferDeviceAddressFeatures: { sType: number; pNext: Pointer; bufferDeviceAddress: number; bufferDeviceAddressCaptureReplay: number; bufferDeviceAddressMultiDevice: number };
  VkPhysicalDeviceVulkanMemoryModelFeatures: { sType: number; pNext: Pointer; vulkanMemoryModel: number; vulkanMemoryModelDeviceScope: number; vulkanMemoryModelAvailabilityVisibilityChains: number };
  VkPhysicalDeviceShaderAtomicFloatFeaturesEXT: { sType: number; pNext: Pointer; shaderBufferFloat32Atomics: number; shaderBufferFloat32AtomicAdd: number; shaderBufferFloat64Atomics: number; shaderBufferFloat64AtomicAdd: number; shaderSharedFloat32Atomics: number; shaderSharedFloat32AtomicAdd: number; shaderSharedFloat64Atomics: number; shaderSharedFloat64AtomicAdd: number; shaderImageFloat32Atomics: number; shaderImageFloat32AtomicAdd: number; sparseImageFloat32Atomics: number; sparseImageFloat32AtomicAdd: number };
  VkPhysicalDeviceShaderAtomicFloat2FeaturesEXT: { sType: number; pNext: Pointer; shaderBufferFloat16Atomics: number; shaderBufferFloat16AtomicAdd: number; shaderBufferFloat16AtomicMinMax: number; shaderBufferFloat32AtomicMinMax: number; shaderBufferFloat64AtomicMinMax: number; shaderSharedFloat16Atomics: number; shaderSharedFloat16AtomicAdd: number; shaderSharedFloat16AtomicMinMax: number; shaderSharedFloat32AtomicMinMax: number; shaderSharedFloat64AtomicMinMax: number; shaderImageFloat32AtomicMinMax: number; sparseImageFloat32AtomicMinMax: number };
  VkPhysicalDeviceWorkgroupMemoryExplicitLayoutFeaturesKHR: { sType: number; pNext: Pointer; workgroupMemoryExplicitLayout: number; workgroupMemoryExplicitLayoutScalarBlockLayout: number; workgroupMemoryExplicitLayout8BitAccess: number; workgroupMemoryExplicitLayout16BitAccess: number };
  VkPhysicalDeviceShaderClockFeaturesKHR: { sType: number; pNext: Pointer; shaderSubgroupClock: number; shaderDeviceClock: number };
  VkPhysicalDeviceShaderSubgroupUniformControlFlowFeaturesKHR: { sType: number; pNext: Pointer; shaderSubgroupUniformControlFlow: number };
  VkPhysicalDeviceShaderIntegerDotProductFeatures: { sType: number; pNext: Pointer; shaderIntegerDotProduct: number };
  VkPhysicalDeviceZeroInitializeWorkgroupMemoryFeatures: { sType: number; pNext: Pointer; shaderZeroInitializeWorkgroupMemory: number };
  VkPhysicalDeviceSubgroupSizeControlFeatures: { sType: number; pNext: Pointer; subgroupSizeControl: number; computeFullSubgroups: number };
  VkPhysicalDeviceSubgroupSizeControlProperties: { sType: number; pNext: Pointer; minSubgroupSize: number; maxSubgroupSize: number; maxComputeWorkgroupSubgroups: number; requiredSubgroupSizeStages: number };
  VkPipelineShaderStageRequiredSubgroupSizeCreateInfo: { sType: number; pNext: Pointer; requiredSubgroupSize: number };
  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR: { sType: number; pNext: Pointer; pipelineExecutableInfo: number };
}

export const LAYOUTS: Readonly<Record<keyof Structures, StructLayout>> = {
  VkLayerProperties: { members: { layerName: "char [256]", specVersion: "uint32_t", implementationVersion: "uint32_t", description: "char [256]" } },
  VkExtensionProperties: { members: { extensionName: "char [256]", specVersion: "uint32_t" } },
  VkApplicationInfo: { sType: 0, members: { sType: "int32_t", pNext: "void *", pApplicationName: "const char *", applicationVersion: "uint32_t", pEngineName: "const char *", engineVersion: "uint32_t", apiVersion: "uint32_t" } },
  VkInstanceCreateInfo: { sType: 1, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", pApplicationInfo: "VkApplicationInfo *", enabledLayerCount: "uint32_t", ppEnabledLayerNames: "const char **", enabledExtensionCount: "uint32_t", ppEnabledExtensionNames: "const char **" } },
  VkDebugUtilsMessengerCreateInfoEXT: { sType: 1000128004, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", messageSeverity: "uint32_t", messageType: "uint32_t", pfnUserCallback: "void *", pUserData: "void *" } },
  VkPhysicalDeviceLimits: { members: { maxImageDimension1D: "uint32_t", maxImageDimension2D: "uint32_t", maxImageDimension3D: "uint32_t", maxImageDimensionCube: "uint32_t", maxImageArrayLayers: "uint32_t", maxTexelBufferElements: "uint32_t", maxUniformBufferRange: "uint32_t", maxStorageBufferRange: "uint32_t", maxPushConstantsSize: "uint32_t", maxMemoryAllocationCount: "uint32_t", maxSamplerAllocationCount: "uint32_t", bufferImageGranularity: "uint64_t", sparseAddressSpaceSize: "uint64_t", maxBoundDescriptorSets: "uint32_t", maxPerStageDescriptorSamplers: "uint32_t", maxPerStageDescriptorUniformBuffers: "uint32_t", maxPerStageDescriptorStorageBuffers: "uint32_t", maxPerStageDescriptorSampledImages: "uint32_t", maxPerStageDescriptorStorageImages: "uint32_t", maxPerStageDescriptorInputAttachments: "uint32_t", maxPerStageResources: "uint32_t", maxDescriptorSetSamplers: "uint32_t", maxDescriptorSetUniformBuffers: "uint32_t", maxDescriptorSetUniformBuffersDynamic: "uint32_t", maxDescriptorSetStorageBuffers: "uint32_t", maxDescriptorSetStorageBuffersDynamic: "uint32_t", maxDescriptorSetSampledImages: "uint32_t", maxDescriptorSetStorageImages: "uint32_t", maxDescriptorSetInputAttachments: "uint32_t", maxVertexInputAttributes: "uint32_t", maxVertexInputBindings: "uint32_t", maxVertexInputAttributeOffset: "uint32_t", maxVertexInputBindingStride: "uint32_t", maxVertexOutputComponents: "uint32_t", maxTessellationGenerationLevel: "uint32_t", maxTessellationPatchSize: "uint32_t", maxTessellationControlPerVertexInputComponents: "uint32_t", maxTessellationControlPerVertexOutputComponents: "uint32_t", maxTessellationControlPerPatchOutputComponents: "uint32_t", maxTessellationControlTotalOutputComponents: "uint32_t", maxTessellationEvaluationInputComponents: "uint32_t", maxTessellationEvaluationOutputComponents: "uint32_t", maxGeometryShaderInvocations: "uint32_t", maxGeometryInputComponents: "uint32_t", maxGeometryOutputComponents: "uint32_t", maxGeometryOutputVertices: "uint32_t", maxGeometryTotalOutputComponents: "uint32_t", maxFragmentInputComponents: "uint32_t", maxFragmentOutputAttachments: "uint32_t", maxFragmentDualSrcAttachments: "uint32_t", maxFragmentCombinedOutputResources: "uint32_t", maxComputeSharedMemorySize: "uint32_t", maxComputeWorkGroupCount: "uint32_t [3]", maxComputeWorkGroupInvocations: "uint32_t", maxComputeWorkGroupSize: "uint32_t [3]", subPixelPrecisionBits: "uint32_t", subTexelPrecisionBits: "uint32_t", mipmapPrecisionBits: "uint32_t", maxDrawIndexedIndexValue: "uint32_t", maxDrawIndirectCount: "uint32_t", maxSamplerLodBias: "float", maxSamplerAnisotropy: "float", maxViewports: "uint32_t", maxViewportDimensions: "uint32_t [2]", viewportBoundsRange: "float [2]", viewportSubPixelBits: "uint32_t", minMemoryMapAlignment: "size_t", minTexelBufferOffsetAlignment: "uint64_t", minUniformBufferOffsetAlignment: "uint64_t", minStorageBufferOffsetAlignment: "uint64_t", minTexelOffset: "int32_t", maxTexelOffset: "uint32_t", minTexelGatherOffset: "int32_t", maxTexelGatherOffset: "uint32_t", minInterpolationOffset: "float", maxInterpolationOffset: "float", subPixelInterpolationOffsetBits: "uint32_t", maxFramebufferWidth: "uint32_t", maxFramebufferHeight: "uint32_t", maxFramebufferLayers: "uint32_t", framebufferColorSampleCounts: "uint32_t", framebufferDepthSampleCounts: "uint32_t", framebufferStencilSampleCounts: "uint32_t", framebufferNoAttachmentsSampleCounts: "uint32_t", maxColorAttachments: "uint32_t", sampledImageColorSampleCounts: "uint32_t", sampledImageIntegerSampleCounts: "uint32_t", sampledImageDepthSampleCounts: "uint32_t", sampledImageStencilSampleCounts: "uint32_t", storageImageSampleCounts: "uint32_t", maxSampleMaskWords: "uint32_t", timestampComputeAndGraphics: "uint32_t", timestampPeriod: "float", maxClipDistances: "uint32_t", maxCullDistances: "uint32_t", maxCombinedClipAndCullDistances: "uint32_t", discreteQueuePriorities: "uint32_t", pointSizeRange: "float [2]", lineWidthRange: "float [2]", pointSizeGranularity: "float", lineWidthGranularity: "float", strictLines: "uint32_t", standardSampleLocations: "uint32_t", optimalBufferCopyOffsetAlignment: "uint64_t", optimalBufferCopyRowPitchAlignment: "uint64_t", nonCoherentAtomSize: "uint64_t" } },
  VkPhysicalDeviceSparseProperties: { members: { residencyStandard2DBlockShape: "uint32_t", residencyStandard2DMultisampleBlockShape: "uint32_t", residencyStandard3DBlockShape: "uint32_t", residencyAlignedMipSize: "uint32_t", residencyNonResidentStrict: "uint32_t" } },
  VkPhysicalDeviceProperties: { members: { apiVersion: "uint32_t", driverVersion: "uint32_t", vendorID: "uint32_t", deviceID: "uint32_t", deviceType: "int32_t", deviceName: "char [256]", pipelineCacheUUID: "uint8_t [16]", limits: "VkPhysicalDeviceLimits", sparseProperties: "VkPhysicalDeviceSparseProperties" } },
  VkPhysicalDeviceProperties2: { sType: 1000059001, members: { sType: "int32_t", pNext: "void *", properties: "VkPhysicalDeviceProperties" } },
  VkPhysicalDeviceFeatures: { members: { robustBufferAccess: "uint32_t", fullDrawIndexUint32: "uint32_t", imageCubeArray: "uint32_t", independentBlend: "uint32_t", geometryShader: "uint32_t", tessellationShader: "uint32_t", sampleRateShading: "uint32_t", dualSrcBlend: "uint32_t", logicOp: "uint32_t", multiDrawIndirect: "uint32_t", drawIndirectFirstInstance: "uint32_t", depthClamp: "uint32_t", depthBiasClamp: "uint32_t", fillModeNonSolid: "uint32_t", depthBounds: "uint32_t", wideLines: "uint32_t", largePoints: "uint32_t", alphaToOne: "uint32_t", multiViewport: "uint32_t", samplerAnisotropy: "uint32_t", textureCompressionETC2: "uint32_t", textureCompressionASTC_LDR: "uint32_t", textureCompressionBC: "uint32_t", occlusionQueryPrecise: "uint32_t", pipelineStatisticsQuery: "uint32_t", vertexPipelineStoresAndAtomics: "uint32_t", fragmentStoresAndAtomics: "uint32_t", shaderTessellationAndGeometryPointSize: "uint32_t", shaderImageGatherExtended: "uint32_t", shaderStorageImageExtendedFormats: "uint32_t", shaderStorageImageMultisample: "uint32_t", shaderStorageImageReadWithoutFormat: "uint32_t", shaderStorageImageWriteWithoutFormat: "uint32_t", shaderUniformBufferArrayDynamicIndexing: "uint32_t", shaderSampledImageArrayDynamicIndexing: "uint32_t", shaderStorageBufferArrayDynamicIndexing: "uint32_t", shaderStorageImageArrayDynamicIndexing: "uint32_t", shaderClipDistance: "uint32_t", shaderCullDistance: "uint32_t", shaderFloat64: "uint32_t", shaderInt64: "uint32_t", shaderInt16: "uint32_t", shaderResourceResidency: "uint32_t", shaderResourceMinLod: "uint32_t", sparseBinding: "uint32_t", sparseResidencyBuffer: "uint32_t", sparseResidencyImage2D: "uint32_t", sparseResidencyImage3D: "uint32_t", sparseResidency2Samples: "uint32_t", sparseResidency4Samples: "uint32_t", sparseResidency8Samples: "uint32_t", sparseResidency16Samples: "uint32_t", sparseResidencyAliased: "uint32_t", variableMultisampleRate: "uint32_t", inheritedQueries: "uint32_t" } },
  VkPhysicalDeviceFeatures2: { sType: 1000059000, members: { sType: "int32_t", pNext: "void *", features: "VkPhysicalDeviceFeatures" } },
  VkFormatProperties: { members: { linearTilingFeatures: "uint32_t", optimalTilingFeatures: "uint32_t", bufferFeatures: "uint32_t" } },
  VkFormatProperties2: { sType: 1000059002, members: { sType: "int32_t", pNext: "void *", formatProperties: "VkFormatProperties" } },
  VkMemoryType: { members: { propertyFlags: "uint32_t", heapIndex: "uint32_t" } },
  VkMemoryHeap: { members: { size: "uint64_t", flags: "uint32_t" } },
  VkPhysicalDeviceMemoryProperties: { members: { memoryTypeCount: "uint32_t", memoryTypes: "VkMemoryType [32]", memoryHeapCount: "uint32_t", memoryHeaps: "VkMemoryHeap [16]" } },
  VkPhysicalDeviceMemoryProperties2: { sType: 1000059006, members: { sType: "int32_t", pNext: "void *", memoryProperties: "VkPhysicalDeviceMemoryProperties" } },
  VkExtent3D: { members: { width: "uint32_t", height: "uint32_t", depth: "uint32_t" } },
  VkQueueFamilyProperties: { members: { queueFlags: "uint32_t", queueCount: "uint32_t", timestampValidBits: "uint32_t", minImageTransferGranularity: "VkExtent3D" } },
  VkDeviceQueueCreateInfo: { sType: 2, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", queueFamilyIndex: "uint32_t", queueCount: "uint32_t", pQueuePriorities: "float *" } },
  VkDeviceCreateInfo: { sType: 3, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", queueCreateInfoCount: "uint32_t", pQueueCreateInfos: "VkDeviceQueueCreateInfo *", enabledLayerCount: "uint32_t", ppEnabledLayerNames: "const char **", enabledExtensionCount: "uint32_t", ppEnabledExtensionNames: "const char **", pEnabledFeatures: "VkPhysicalDeviceFeatures *" } },
  VkSubmitInfo: { sType: 4, members: { sType: "int32_t", pNext: "void *", waitSemaphoreCount: "uint32_t", pWaitSemaphores: "void * *", pWaitDstStageMask: "uint32_t *", commandBufferCount: "uint32_t", pCommandBuffers: "void * *", signalSemaphoreCount: "uint32_t", pSignalSemaphores: "void * *" } },
  VkFenceCreateInfo: { sType: 8, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t" } },
  VkMemoryAllocateInfo: { sType: 5, members: { sType: "int32_t", pNext: "void *", allocationSize: "uint64_t", memoryTypeIndex: "uint32_t" } },
  VkMappedMemoryRange: { sType: 6, members: { sType: "int32_t", pNext: "void *", memory: "void *", offset: "uint64_t", size: "uint64_t" } },
  VkBufferCreateInfo: { sType: 12, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", size: "uint64_t", usage: "uint32_t", sharingMode: "int32_t", queueFamilyIndexCount: "uint32_t", pQueueFamilyIndices: "uint32_t *" } },
  VkBufferMemoryRequirementsInfo2: { sType: 1000146000, members: { sType: "int32_t", pNext: "void *", buffer: "void *" } },
  VkMemoryRequirements: { members: { size: "uint64_t", alignment: "uint64_t", memoryTypeBits: "uint32_t" } },
  VkMemoryRequirements2: { sType: 1000146003, members: { sType: "int32_t", pNext: "void *", memoryRequirements: "VkMemoryRequirements" } },
  VkBufferDeviceAddressInfo: { sType: 1000244001, members: { sType: "int32_t", pNext: "void *", buffer: "void *" } },
  VkBufferViewCreateInfo: { sType: 13, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", buffer: "void *", format: "int32_t", offset: "uint64_t", range: "uint64_t" } },
  VkImageCreateInfo: { sType: 14, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", imageType: "int32_t", format: "int32_t", extent: "VkExtent3D", mipLevels: "uint32_t", arrayLayers: "uint32_t", samples: "int32_t", tiling: "int32_t", usage: "uint32_t", sharingMode: "int32_t", queueFamilyIndexCount: "uint32_t", pQueueFamilyIndices: "uint32_t *", initialLayout: "int32_t" } },
  VkImageMemoryRequirementsInfo2: { sType: 1000146001, members: { sType: "int32_t", pNext: "void *", image: "void *" } },
  VkComponentMapping: { members: { r: "int32_t", g: "int32_t", b: "int32_t", a: "int32_t" } },
  VkImageSubresourceRange: { members: { aspectMask: "uint32_t", baseMipLevel: "uint32_t", levelCount: "uint32_t", baseArrayLayer: "uint32_t", layerCount: "uint32_t" } },
  VkImageViewCreateInfo: { sType: 15, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", image: "void *", viewType: "int32_t", format: "int32_t", components: "VkComponentMapping", subresourceRange: "VkImageSubresourceRange" } },
  VkSamplerCreateInfo: { sType: 31, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", magFilter: "int32_t", minFilter: "int32_t", mipmapMode: "int32_t", addressModeU: "int32_t", addressModeV: "int32_t", addressModeW: "int32_t", mipLodBias: "float", anisotropyEnable: "uint32_t", maxAnisotropy: "float", compareEnable: "uint32_t", compareOp: "int32_t", minLod: "float", maxLod: "float", borderColor: "int32_t", unnormalizedCoordinates: "uint32_t" } },
  VkShaderModuleCreateInfo: { sType: 16, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", codeSize: "size_t", pCode: "uint32_t *" } },
  VkSpecializationMapEntry: { members: { constantID: "uint32_t", offset: "uint32_t", size: "size_t" } },
  VkSpecializationInfo: { members: { mapEntryCount: "uint32_t", pMapEntries: "VkSpecializationMapEntry *", dataSize: "size_t", pData: "void *" } },
  VkPipelineShaderStageCreateInfo: { sType: 18, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", stage: "int32_t", module: "void *", pName: "const char *", pSpecializationInfo: "VkSpecializationInfo *" } },
  VkComputePipelineCreateInfo: { sType: 29, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", stage: "VkPipelineShaderStageCreateInfo", layout: "void *", basePipelineHandle: "void *", basePipelineIndex: "int32_t" } },
  VkPipelineInfoKHR: { sType: 1000269001, members: { sType: "int32_t", pNext: "void *", pipeline: "void *" } },
  VkPipelineExecutablePropertiesKHR: { sType: 1000269002, members: { sType: "int32_t", pNext: "void *", stages: "uint32_t", name: "char [256]", description: "char [256]", subgroupSize: "uint32_t" } },
  VkPipelineExecutableInfoKHR: { sType: 1000269003, members: { sType: "int32_t", pNext: "void *", pipeline: "void *", executableIndex: "uint32_t" } },
  VkPipelineExecutableStatisticKHR: { sType: 1000269004, members: { sType: "int32_t", pNext: "void *", name: "char [256]", description: "char [256]", format: "int32_t", value: "uint64_t" } },
  VkPipelineExecutableInternalRepresentationKHR: { sType: 1000269005, members: { sType: "int32_t", pNext: "void *", name: "char [256]", description: "char [256]", isText: "uint32_t", dataSize: "size_t", pData: "void *" } },
  VkPipelineCacheCreateInfo: { sType: 17, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", initialDataSize: "size_t", pInitialData: "void *" } },
  VkPushConstantRange: { members: { stageFlags: "uint32_t", offset: "uint32_t", size: "uint32_t" } },
  VkPipelineLayoutCreateInfo: { sType: 30, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", setLayoutCount: "uint32_t", pSetLayouts: "void * *", pushConstantRangeCount: "uint32_t", pPushConstantRanges: "VkPushConstantRange *" } },
  VkDescriptorSetLayoutBinding: { members: { binding: "uint32_t", descriptorType: "int32_t", descriptorCount: "uint32_t", stageFlags: "uint32_t", pImmutableSamplers: "void * *" } },
  VkDescriptorSetLayoutCreateInfo: { sType: 32, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", bindingCount: "uint32_t", pBindings: "VkDescriptorSetLayoutBinding *" } },
  VkDescriptorPoolSize: { members: { type: "int32_t", descriptorCount: "uint32_t" } },
  VkDescriptorPoolCreateInfo: { sType: 33, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", maxSets: "uint32_t", poolSizeCount: "uint32_t", pPoolSizes: "VkDescriptorPoolSize *" } },
  VkDescriptorSetAllocateInfo: { sType: 34, members: { sType: "int32_t", pNext: "void *", descriptorPool: "void *", descriptorSetCount: "uint32_t", pSetLayouts: "void * *" } },
  VkDescriptorImageInfo: { members: { sampler: "void *", imageView: "void *", imageLayout: "int32_t" } },
  VkDescriptorBufferInfo: { members: { buffer: "void *", offset: "uint64_t", range: "uint64_t" } },
  VkWriteDescriptorSet: { sType: 35, members: { sType: "int32_t", pNext: "void *", dstSet: "void *", dstBinding: "uint32_t", dstArrayElement: "uint32_t", descriptorCount: "uint32_t", descriptorType: "int32_t", pImageInfo: "VkDescriptorImageInfo *", pBufferInfo: "VkDescriptorBufferInfo *", pTexelBufferView: "void * *" } },
  VkCopyDescriptorSet: { sType: 36, members: { sType: "int32_t", pNext: "void *", srcSet: "void *", srcBinding: "uint32_t", srcArrayElement: "uint32_t", dstSet: "void *", dstBinding: "uint32_t", dstArrayElement: "uint32_t", descriptorCount: "uint32_t" } },
  VkQueryPoolCreateInfo: { sType: 11, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", queryType: "int32_t", queryCount: "uint32_t", pipelineStatistics: "uint32_t" } },
  VkCommandPoolCreateInfo: { sType: 39, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", queueFamilyIndex: "uint32_t" } },
  VkCommandBufferAllocateInfo: { sType: 40, members: { sType: "int32_t", pNext: "void *", commandPool: "void *", level: "int32_t", commandBufferCount: "uint32_t" } },
  VkCommandBufferInheritanceInfo: { sType: 41, members: { sType: "int32_t", pNext: "void *", renderPass: "void *", subpass: "uint32_t", framebuffer: "void *", occlusionQueryEnable: "uint32_t", queryFlags: "uint32_t", pipelineStatistics: "uint32_t" } },
  VkCommandBufferBeginInfo: { sType: 42, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", pInheritanceInfo: "VkCommandBufferInheritanceInfo *" } },
  VkBufferCopy: { members: { srcOffset: "uint64_t", dstOffset: "uint64_t", size: "uint64_t" } },
  VkImageSubresourceLayers: { members: { aspectMask: "uint32_t", mipLevel: "uint32_t", baseArrayLayer: "uint32_t", layerCount: "uint32_t" } },
  VkOffset3D: { members: { x: "int32_t", y: "int32_t", z: "int32_t" } },
  VkBufferImageCopy: { members: { bufferOffset: "uint64_t", bufferRowLength: "uint32_t", bufferImageHeight: "uint32_t", imageSubresource: "VkImageSubresourceLayers", imageOffset: "VkOffset3D", imageExtent: "VkExtent3D" } },
  VkMemoryBarrier: { sType: 46, members: { sType: "int32_t", pNext: "void *", srcAccessMask: "uint32_t", dstAccessMask: "uint32_t" } },
  VkBufferMemoryBarrier: { sType: 44, members: { sType: "int32_t", pNext: "void *", srcAccessMask: "uint32_t", dstAccessMask: "uint32_t", srcQueueFamilyIndex: "uint32_t", dstQueueFamilyIndex: "uint32_t", buffer: "void *", offset: "uint64_t", size: "uint64_t" } },
  VkImageMemoryBarrier: { sType: 45, members: { sType: "int32_t", pNext: "void *", srcAccessMask: "uint32_t", dstAccessMask: "uint32_t", oldLayout: "int32_t", newLayout: "int32_t", srcQueueFamilyIndex: "uint32_t", dstQueueFamilyIndex: "uint32_t", image: "void *", subresourceRange: "VkImageSubresourceRange" } },
  VkDebugUtilsLabelEXT: { sType: 1000128002, members: { sType: "int32_t", pNext: "void *", pLabelName: "const char *", color: "float [4]" } },
  VkDebugUtilsObjectNameInfoEXT: { sType: 1000128000, members: { sType: "int32_t", pNext: "void *", objectType: "int32_t", objectHandle: "uint64_t", pObjectName: "const char *" } },
  VkDebugUtilsMessengerCallbackDataEXT: { sType: 1000128003, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", pMessageIdName: "const char *", messageIdNumber: "int32_t", pMessage: "const char *", queueLabelCount: "uint32_t", pQueueLabels: "VkDebugUtilsLabelEXT *", cmdBufLabelCount: "uint32_t", pCmdBufLabels: "VkDebugUtilsLabelEXT *", objectCount: "uint32_t", pObjects: "VkDebugUtilsObjectNameInfoEXT *" } },
  VkValidationFeaturesEXT: { sType: 1000247000, members: { sType: "int32_t", pNext: "void *", enabledValidationFeatureCount: "uint32_t", pEnabledValidationFeatures: "int32_t *", disabledValidationFeatureCount: "uint32_t", pDisabledValidationFeatures: "int32_t *" } },
  VkMemoryAllocateFlagsInfo: { sType: 1000060000, members: { sType: "int32_t", pNext: "void *", flags: "uint32_t", deviceMask: "uint32_t" } },
  VkMemoryDedicatedAllocateInfo: { sType: 1000127001, members: { sType: "int32_t", pNext: "void *", image: "void *", buffer: "void *" } },
  VkMemoryDedicatedRequirements: { sType: 1000127000, members: { sType: "int32_t", pNext: "void *", prefersDedicatedAllocation: "uint32_t", requiresDedicatedAllocation: "uint32_t" } },
  VkFormatProperties3: { sType: 1000360000, members: { sType: "int32_t", pNext: "void *", linearTilingFeatures: "uint64_t", optimalTilingFeatures: "uint64_t", bufferFeatures: "uint64_t" } },
  VkPhysicalDeviceDescriptorIndexingFeatures: { sType: 1000161001, members: { sType: "int32_t", pNext: "void *", shaderInputAttachmentArrayDynamicIndexing: "uint32_t", shaderUniformTexelBufferArrayDynamicIndexing: "uint32_t", shaderStorageTexelBufferArrayDynamicIndexing: "uint32_t", shaderUniformBufferArrayNonUniformIndexing: "uint32_t", shaderSampledImageArrayNonUniformIndexing: "uint32_t", shaderStorageBufferArrayNonUniformIndexing: "uint32_t", shaderStorageImageArrayNonUniformIndexing: "uint32_t", shaderInputAttachmentArrayNonUniformIndexing: "uint32_t", shaderUniformTexelBufferArrayNonUniformIndexing: "uint32_t", shaderStorageTexelBufferArrayNonUniformIndexing: "uint32_t", descriptorBindingUniformBufferUpdateAfterBind: "uint32_t", descriptorBindingSampledImageUpdateAfterBind: "uint32_t", descriptorBindingStorageImageUpdateAfterBind: "uint32_t", descriptorBindingStorageBufferUpdateAfterBind: "uint32_t", descriptorBindingUniformTexelBufferUpdateAfterBind: "uint32_t", descriptorBindingStorageTexelBufferUpdateAfterBind: "uint32_t", descriptorBindingUpdateUnusedWhilePending: "uint32_t", descriptorBindingPartiallyBound: "uint32_t", descriptorBindingVariableDescriptorCount: "uint32_t", runtimeDescriptorArray: "uint32_t" } },
  VkPhysicalDeviceImageRobustnessFeatures: { sType: 1000335000, members: { sType: "int32_t", pNext: "void *", robustImageAccess: "uint32_t" } },
  VkPhysicalDeviceMemoryBudgetPropertiesEXT: { sType: 1000237000, members: { sType: "int32_t", pNext: "void *", heapBudget: "uint64_t [16]", heapUsage: "uint64_t [16]" } },
  VkConformanceVersion: { members: { major: "uint8_t", minor: "uint8_t", subminor: "uint8_t", patch: "uint8_t" } },
  VkPhysicalDeviceDriverProperties: { sType: 1000196000, members: { sType: "int32_t", pNext: "void *", driverID: "int32_t", driverName: "char [256]", driverInfo: "char [256]", conformanceVersion: "VkConformanceVersion" } },
  VkPhysicalDeviceSubgroupProperties: { sType: 1000094000, members: { sType: "int32_t", pNext: "void *", subgroupSize: "uint32_t", supportedStages: "uint32_t", supportedOperations: "uint32_t", quadOperationsInAllStages: "uint32_t" } },
  VkPhysicalDeviceFloatControlsProperties: { sType: 1000197000, members: { sType: "int32_t", pNext: "void *", denormBehaviorIndependence: "int32_t", roundingModeIndependence: "int32_t", shaderSignedZeroInfNanPreserveFloat16: "uint32_t", shaderSignedZeroInfNanPreserveFloat32: "uint32_t", shaderSignedZeroInfNanPreserveFloat64: "uint32_t", shaderDenormPreserveFloat16: "uint32_t", shaderDenormPreserveFloat32: "uint32_t", shaderDenormPreserveFloat64: "uint32_t", shaderDenormFlushToZeroFloat16: "uint32_t", shaderDenormFlushToZeroFloat32: "uint32_t", shaderDenormFlushToZeroFloat64: "uint32_t", shaderRoundingModeRTEFloat16: "uint32_t", shaderRoundingModeRTEFloat32: "uint32_t", shaderRoundingModeRTEFloat64: "uint32_t", shaderRoundingModeRTZFloat16: "uint32_t", shaderRoundingModeRTZFloat32: "uint32_t", shaderRoundingModeRTZFloat64: "uint32_t" } },
  VkPhysicalDeviceMaintenance3Properties: { sType: 1000168000, members: { sType: "int32_t", pNext: "void *", maxPerSetDescriptors: "uint32_t", maxMemoryAllocationSize: "uint64_t" } },
  VkPhysicalDeviceMaintenance4Properties: { sType: 1000413001, members: { sType: "int32_t", pNext: "void *", maxBufferSize: "uint64_t" } },
  VkPhysicalDeviceMaintenance4Features: { sType: 1000413000, members: { sType: "int32_t", pNext: "void *", maintenance4: "uint32_t" } },
  VkPhysicalDevice8BitStorageFeatures: { sType: 1000177000, members: { sType: "int32_t", pNext: "void *", storageBuffer8BitAccess: "uint32_t", uniformAndStorageBuffer8BitAccess: "uint32_t", storagePushConstant8: "uint32_t" } },
  VkPhysicalDevice16BitStorageFeatures: { sType: 1000083000, members: { sType: "int32_t", pNext: "void *", storageBuffer16BitAccess: "uint32_t", uniformAndStorageBuffer16BitAccess: "uint32_t", storagePushConstant16: "uint32_t", storageInputOutput16: "uint32_t" } },
  VkPhysicalDeviceVariablePointersFeatures: { sType: 1000120000, members: { sType: "int32_t", pNext: "void *", variablePointersStorageBuffer: "uint32_t", variablePointers: "uint32_t" } },
  VkPhysicalDeviceShaderAtomicInt64Features: { sType: 1000180000, members: { sType: "int32_t", pNext: "void *", shaderBufferInt64Atomics: "uint32_t", shaderSharedInt64Atomics: "uint32_t" } },
  VkPhysicalDeviceShaderFloat16Int8Features: { sType: 1000082000, members: { sType: "int32_t", pNext: "void *", shaderFloat16: "uint32_t", shaderInt8: "uint32_t" } },
  VkPhysicalDeviceScalarBlockLayoutFeatures: { sType: 1000221000, members: { sType: "int32_t", pNext: "void *", scalarBlockLayout: "uint32_t" } },
  VkPhysicalDeviceUniformBufferStandardLayoutFeatures: { sType: 1000253000, members: { sType: "int32_t", pNext: "void *", uniformBufferStandardLayout: "uint32_t" } },
  VkPhysicalDeviceShaderSubgroupExtendedTypesFeatures: { sType: 1000175000, members: { sType: "int32_t", pNext: "void *", shaderSubgroupExtendedTypes: "uint32_t" } },
  VkPhysicalDeviceBufferDeviceAddressFeatures: { sType: 1000257000, members: { sType: "int32_t", pNext: "void *", bufferDeviceAddress: "uint32_t", bufferDeviceAddressCaptureReplay: "uint32_t", bufferDeviceAddressMultiDevice: "uint32_t" } },
  VkPhysicalDeviceVulkanMemoryModelFeatures: { sType: 1000211000, members: { sType: "int32_t", pNext: "void *", vulkanMemoryModel: "uint32_t", vulkanMemoryModelDeviceScope: "uint32_t", vulkanMemoryModelAvailabilityVisibilityChains: "uint32_t" } },
  VkPhysicalDeviceShaderAtomicFloatFeaturesEXT: { sType: 1000260000, members: { sType: "int32_t", pNext: "void *", shaderBufferFloat32Atomics: "uint32_t", shaderBufferFloat32AtomicAdd: "uint32_t", shaderBufferFloat64Atomics: "uint32_t", shaderBufferFloat64AtomicAdd: "uint32_t", shaderSharedFloat32Atomics: "uint32_t", shaderSharedFloat32AtomicAdd: "uint32_t", shaderSharedFloat64Atomics: "uint32_t", shaderSharedFloat64AtomicAdd: "uint32_t", shaderImageFloat32Atomics: "uint32_t", shaderImageFloat32AtomicAdd: "uint32_t", sparseImageFloat32Atomics: "uint32_t", sparseImageFloat32AtomicAdd: "uint32_t" } },
  VkPhysicalDeviceShaderAtomicFloat2FeaturesEXT: { sType: 1000273000, members: { sType: "int32_t", pNext: "void *", shaderBufferFloat16Atomics: "uint32_t", shaderBufferFloat16AtomicAdd: "uint32_t", shaderBufferFloat16AtomicMinMax: "uint32_t", shaderBufferFloat32AtomicMinMax: "uint32_t", shaderBufferFloat64AtomicMinMax: "uint32_t", shaderSharedFloat16Atomics: "uint32_t", shaderSharedFloat16AtomicAdd: "uint32_t", shaderSharedFloat16AtomicMinMax: "uint32_t", shaderSharedFloat32AtomicMinMax: "uint32_t", shaderSharedFloat64AtomicMinMax: "uint32_t", shaderImageFloat32AtomicMinMax: "uint32_t", sparseImageFloat32AtomicMinMax: "uint32_t" } },
  VkPhysicalDeviceWorkgroupMemoryExplicitLayoutFeaturesKHR: { sType: 1000336000, members: { sType: "int32_t", pNext: "void *", workgroupMemoryExplicitLayout: "uint32_t", workgroupMemoryExplicitLayoutScalarBlockLayout: "uint32_t", workgroupMemoryExplicitLayout8BitAccess: "uint32_t", workgroupMemoryExplicitLayout16BitAccess: "uint32_t" } },
  VkPhysicalDeviceShaderClockFeaturesKHR: { sType: 1000181000, members: { sType: "int32_t", pNext: "void *", shaderSubgroupClock: "uint32_t", shaderDeviceClock: "uint32_t" } },
  VkPhysicalDeviceShaderSubgroupUniformControlFlowFeaturesKHR: { sType: 1000323000, members: { sType: "int32_t", pNext: "void *", shaderSubgroupUniformControlFlow: "uint32_t" } },
  VkPhysicalDeviceShaderIntegerDotProductFeatures: { sType: 1000280000, members: { sType: "int32_t", pNext: "void *", shaderIntegerDotProduct: "uint32_t" } },
  VkPhysicalDeviceZeroInitializeWorkgroupMemoryFeatures: { sType: 1000325000, members: { sType: "int32_t", pNext: "void *", shaderZeroInitializeWorkgroupMemory: "uint32_t" } },
  VkPhysicalDeviceSubgroupSizeControlFeatures: { sType: 1000225002, members: { sType: "int32_t", pNext: "void *", subgroupSizeControl: "uint32_t", computeFullSubgroups: "uint32_t" } },
  VkPhysicalDeviceSubgroupSizeControlProperties: { sType: 1000225000, members: { sType: "int32_t", pNext: "void *", minSubgroupSize: "uint32_t", maxSubgroupSize: "uint32_t", maxComputeWorkgroupSubgroups: "uint32_t", requiredSubgroupSizeStages: "uint32_t" } },
  VkPipelineShaderStageRequiredSubgroupSizeCreateInfo: { sType: 1000225001, members: { sType: "int32_t", pNext: "void *", requiredSubgroupSize: "uint32_t" } },
  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR: { sType: 1000269000, members: { sType: "int32_t", pNext: "void *", pipelineExecutableInfo: "uint32_t" } },
};

export interface GlobalCommands {
  vkEnumerateInstanceVersion(pApiVersion: Pointer): number;
  vkEnumerateInstanceLayerProperties(pPropertyCount: Pointer, pProperties: Pointer): number;
  vkEnumerateInstanceExtensionProperties(pLayerName: string | null, pPropertyCount: Pointer, pProperties: Pointer): number;
  vkCreateInstance(pCreateInfo: Input<"VkInstanceCreateInfo"> | null, pAllocator: null, pInstance: Pointer): number;
}

export const GLOBAL_COMMANDS: Signatures<GlobalCommands> = {
  vkEnumerateInstanceVersion: ["VkResult","void *"],
  vkEnumerateInstanceLayerProperties: ["VkResult","void *","void *"],
  vkEnumerateInstanceExtensionProperties: ["VkResult","const char *","void *","void *"],
  vkCreateInstance: ["VkResult","VkInstanceCreateInfo *","void *","void *"],
};

export interface InstanceCommands {
  vkDestroyInstance(instance: Handle, pAllocator: null): void;
  vkCreateDebugUtilsMessengerEXT(instance: Handle, pCreateInfo: Input<"VkDebugUtilsMessengerCreateInfoEXT"> | null, pAllocator: null, pMessenger: Pointer): number;
  vkDestroyDebugUtilsMessengerEXT(instance: Handle, messenger: Handle, pAllocator: null): void;
  vkEnumeratePhysicalDevices(instance: Handle, pPhysicalDeviceCount: Pointer, pPhysicalDevices: Pointer): number;
  vkEnumerateDeviceExtensionProperties(physicalDevice: Handle, pLayerName: string | null, pPropertyCount: Pointer, pProperties: Pointer): number;
  vkGetPhysicalDeviceProperties(physicalDevice: Handle, pProperties: Pointer): void;
  vkGetPhysicalDeviceProperties2(physicalDevice: Handle, pProperties: Pointer): void;
  vkGetPhysicalDeviceFeatures(physicalDevice: Handle, pFeatures: Pointer): void;
  vkGetPhysicalDeviceFeatures2(physicalDevice: Handle, pFeatures: Pointer): void;
  vkGetPhysicalDeviceFormatProperties2(physicalDevice: Handle, format: number, pFormatProperties: Pointer): void;
  vkGetPhysicalDeviceMemoryProperties(physicalDevice: Handle, pMemoryProperties: Pointer): void;
  vkGetPhysicalDeviceMemoryProperties2(physicalDevice: Handle, pMemoryProperties: Pointer): void;
  vkGetPhysicalDeviceQueueFamilyProperties(physicalDevice: Handle, pQueueFamilyPropertyCount: Pointer, pQueueFamilyProperties: Pointer): void;
  vkCreateDevice(physicalDevice: Handle, pCreateInfo: Input<"VkDeviceCreateInfo"> | null, pAllocator: null, pDevice: Pointer): number;
  vkGetDeviceProcAddr(device: Handle, pName: string | null): Handle;
}

export const INSTANCE_COMMANDS: Signatures<InstanceCommands> = {
  vkDestroyInstance: ["void","void *","void *"],
  vkCreateDebugUtilsMessengerEXT: ["VkResult","void *","VkDebugUtilsMessengerCreateInfoEXT *","void *","void *"],
  vkDestroyDebugUtilsMessengerEXT: ["void","void *","void *","void *"],
  vkEnumeratePhysicalDevices: ["VkResult","void *","void *","void *"],
  vkEnumerateDeviceExtensionProperties: ["VkResult","void *","const char *","void *","void *"],
  vkGetPhysicalDeviceProperties: ["void","void *","void *"],
  vkGetPhysicalDeviceProperties2: ["void","void *","void *"],
  vkGetPhysicalDeviceFeatures: ["void","void *","void *"],
  vkGetPhysicalDeviceFeatures2: ["void","void *","void *"],
  vkGetPhysicalDeviceFormatProperties2: ["void","void *","int32_t","void *"],
  vkGetPhysicalDeviceMemoryProperties: ["void","void *","void *"],
  vkGetPhysicalDeviceMemoryProperties2: ["void","void *","void *"],
  vkGetPhysicalDeviceQueueFamilyProperties: ["void","void *","void *","void *"],
  vkCreateDevice: ["VkResult","void *","VkDeviceCreateInfo *","void *","void *"],
  vkGetDeviceProcAddr: ["void *","void *","const char *"],
};

export interface DeviceCommands {
  vkDestroyDevice(device: Handle, pAllocator: null): void;
  vkGetDeviceQueue(device: Handle, queueFamilyIndex: number, queueIndex: number, pQueue: Pointer): void;
  vkQueueSubmit(queue: Handle, submitCount: number, pSubmits: ArrayLike<Input<"VkSubmitInfo">> | null, fence: Handle): number;
  vkCreateFence(device: Handle, pCreateInfo: Input<"VkFenceCreateInfo"> | null, pAllocator: null, pFence: Pointer): number;
  vkDestroyFence(device: Handle, fence: Handle, pAllocator: null): void;
  vkResetFences(device: Handle, fenceCount: number, pFences: ArrayLike<Handle> | null): number;
  vkWaitForFences(device: Handle, fenceCount: number, pFences: ArrayLike<Handle> | null, waitAll: number, timeout: number | bigint): number;
  vkAllocateMemory(device: Handle, pAllocateInfo: Input<"VkMemoryAllocateInfo"> | null, pAllocator: null, pMemory: Pointer): number;
  vkFreeMemory(device: Handle, memory: Handle, pAllocator: null): void;
  vkMapMemory(device: Handle, memory: Handle, offset: number | bigint, size: number | bigint, flags: number, ppData: Pointer): number;
  vkFlushMappedMemoryRanges(device: Handle, memoryRangeCount: number, pMemoryRanges: ArrayLike<Input<"VkMappedMemoryRange">> | null): number;
  vkInvalidateMappedMemoryRanges(device: Handle, memoryRangeCount: number, pMemoryRanges: ArrayLike<Input<"VkMappedMemoryRange">> | null): number;
  vkCreateBuffer(device: Handle, pCreateInfo: Input<"VkBufferCreateInfo"> | null, pAllocator: null, pBuffer: Pointer): number;
  vkDestroyBuffer(device: Handle, buffer: Handle, pAllocator: null): void;
  vkGetBufferMemoryRequirements2(device: Handle, pInfo: Input<"VkBufferMemoryRequirementsInfo2"> | null, pMemoryRequirements: Pointer): void;
  vkBindBufferMemory(device: Handle, buffer: Handle, memory: Handle, memoryOffset: number | bigint): number;
  vkGetBufferDeviceAddress(device: Handle, pInfo: Input<"VkBufferDeviceAddressInfo"> | null): number | bigint;
  vkCreateBufferView(device: Handle, pCreateInfo: Input<"VkBufferViewCreateInfo"> | null, pAllocator: null, pView: Pointer): number;
  vkDestroyBufferView(device: Handle, bufferView: Handle, pAllocator: null): void;
  vkCreateImage(device: Handle, pCreateInfo: Input<"VkImageCreateInfo"> | null, pAllocator: null, pImage: Pointer): number;
  vkDestroyImage(device: Handle, image: Handle, pAllocator: null): void;
  vkGetImageMemoryRequirements2(device: Handle, pInfo: Input<"VkImageMemoryRequirementsInfo2"> | null, pMemoryRequirements: Pointer): void;
  vkBindImageMemory(device: Handle, image: Handle, memory: Handle, memoryOffset: number | bigint): number;
  vkCreateImageView(device: Handle, pCreateInfo: Input<"VkImageViewCreateInfo"> | null, pAllocator: null, pView: Pointer): number;
  vkDestroyImageView(device: Handle, imageView: Handle, pAllocator: null): void;
  vkCreateSampler(device: Handle, pCreateInfo: Input<"VkSamplerCreateInfo"> | null, pAllocator: null, pSampler: Pointer): number;
  vkDestroySampler(device: Handle, sampler: Handle, pAllocator: null): void;
  vkCreateShaderModule(device: Handle, pCreateInfo: Input<"VkShaderModuleCreateInfo"> | null, pAllocator: null, pShaderModule: Pointer): number;
  vkDestroyShaderModule(device: Handle, shaderModule: Handle, pAllocator: null): void;
  vkCreateComputePipelines(device: Handle, pipelineCache: Handle, createInfoCount: number, pCreateInfos: ArrayLike<Input<"VkComputePipelineCreateInfo">> | null, pAllocator: null, pPipelines: Pointer): number;
  vkDestroyPipeline(device: Handle, pipeline: Handle, pAllocator: null): void;
  vkGetPipelineExecutablePropertiesKHR(device: Handle, pPipelineInfo: Input<"VkPipelineInfoKHR"> | null, pExecutableCount: Pointer, pProperties: Pointer): number;
  vkGetPipelineExecutableStatisticsKHR(device: Handle, pExecutableInfo: Input<"VkPipelineExecutableInfoKHR"> | null, pStatisticCount: Pointer, pStatistics: Pointer): number;
  vkGetPipelineExecutableInternalRepresentationsKHR(device: Handle, pExecutableInfo: Input<"VkPipelineExecutableInfoKHR"> | null, pInternalRepresentationCount: Pointer, pInternalRepresentations: Pointer): number;
  vkCreatePipelineCache(device: Handle, pCreateInfo: Input<"VkPipelineCacheCreateInfo"> | null, pAllocator: null, pPipelineCache: Pointer): number;
  vkGetPipelineCacheData(device: Handle, pipelineCache: Handle, pDataSize: Pointer, pData: Pointer): number;
  vkDestroyPipelineCache(device: Handle, pipelineCache: Handle, pAllocator: null): void;
  vkCreatePipelineLayout(device: Handle, pCreateInfo: Input<"VkPipelineLayoutCreateInfo"> | null, pAllocator: null, pPipelineLayout: Pointer): number;
  vkDestroyPipelineLayout(device: Handle, pipelineLayout: Handle, pAllocator: null): void;
  vkCreateDescriptorSetLayout(device: Handle, pCreateInfo: Input<"VkDescriptorSetLayoutCreateInfo"> | null, pAllocator: null, pSetLayout: Pointer): number;
  vkDestroyDescriptorSetLayout(device: Handle, descriptorSetLayout: Handle, pAllocator: null): void;
  vkCreateDescriptorPool(device: Handle, pCreateInfo: Input<"VkDescriptorPoolCreateInfo"> | null, pAllocator: null, pDescriptorPool: Pointer): number;
  vkDestroyDescriptorPool(device: Handle, descriptorPool: Handle, pAllocator: null): void;
  vkAllocateDescriptorSets(device: Handle, pAllocateInfo: Input<"VkDescriptorSetAllocateInfo"> | null, pDescriptorSets: Pointer): number;
  vkUpdateDescriptorSets(device: Handle, descriptorWriteCount: number, pDescriptorWrites: ArrayLike<Input<"VkWriteDescriptorSet">> | null, descriptorCopyCount: number, pDescriptorCopies: ArrayLike<Input<"VkCopyDescriptorSet">> | null): void;
  vkCreateQueryPool(device: Handle, pCreateInfo: Input<"VkQueryPoolCreateInfo"> | null, pAllocator: null, pQueryPool: Pointer): number;
  vkDestroyQueryPool(device: Handle, queryPool: Handle, pAllocator: null): void;
  vkGetQueryPoolResults(device: Handle, queryPool: Handle, firstQuery: number, queryCount: number, dataSize: number, pData: Pointer, stride: number | bigint, flags: number): number;
  vkCreateCommandPool(device: Handle, pCreateInfo: Input<"VkCommandPoolCreateInfo"> | null, pAllocator: null, pCommandPool: Pointer): number;
  vkDestroyCommandPool(device: Handle, commandPool: Handle, pAllocator: null): void;
  vkAllocateCommandBuffers(device: Handle, pAllocateInfo: Input<"VkCommandBufferAllocateInfo"> | null, pCommandBuffers: Pointer): number;
  vkBeginCommandBuffer(commandBuffer: Handle, pBeginInfo: Input<"VkCommandBufferBeginInfo"> | null): number;
  vkEndCommandBuffer(commandBuffer: Handle): number;
  vkResetCommandBuffer(commandBuffer: Handle, flags: number): number;
  vkCmdBindPipeline(commandBuffer: Handle, pipelineBindPoint: number, pipeline: Handle): void;
  vkCmdBindDescriptorSets(commandBuffer: Handle, pipelineBindPoint: number, layout: Handle, firstSet: number, descriptorSetCount: number, pDescriptorSets: ArrayLike<Handle> | null, dynamicOffsetCount: number, pDynamicOffsets: ArrayLike<number> | null): void;
  vkCmdPushConstants(commandBuffer: Handle, layout: Handle, stageFlags: number, offset: number, size: number, pValues: Pointer): void;
  vkCmdDispatch(commandBuffer: Handle, groupCountX: number, groupCountY: number, groupCountZ: number): void;
  vkCmdDispatchBase(commandBuffer: Handle, baseGroupX: number, baseGroupY: number, baseGroupZ: number, groupCountX: number, groupCountY: number, groupCountZ: number): void;
  vkCmdCopyBuffer(commandBuffer: Handle, srcBuffer: Handle, dstBuffer: Handle, regionCount: number, pRegions: ArrayLike<Input<"VkBufferCopy">> | null): void;
  vkCmdCopyBufferToImage(commandBuffer: Handle, srcBuffer: Handle, dstImage: Handle, dstImageLayout: number, regionCount: number, pRegions: ArrayLike<Input<"VkBufferImageCopy">> | null): void;
  vkCmdCopyImageToBuffer(commandBuffer: Handle, srcImage: Handle, srcImageLayout: number, dstBuffer: Handle, regionCount: number, pRegions: ArrayLike<Input<"VkBufferImageCopy">> | null): void;
  vkCmdFillBuffer(commandBuffer: Handle, dstBuffer: Handle, dstOffset: number | bigint, size: number | bigint, data: number): void;
  vkCmdPipelineBarrier(commandBuffer: Handle, srcStageMask: number, dstStageMask: number, dependencyFlags: number, memoryBarrierCount: number, pMemoryBarriers: ArrayLike<Input<"VkMemoryBarrier">> | null, bufferMemoryBarrierCount: number, pBufferMemoryBarriers: ArrayLike<Input<"VkBufferMemoryBarrier">> | null, imageMemoryBarrierCount: number, pImageMemoryBarriers: ArrayLike<Input<"VkImageMemoryBarrier">> | null): void;
  vkCmdResetQueryPool(commandBuffer: Handle, queryPool: Handle, firstQuery: number, queryCount: number): void;
  vkCmdWriteTimestamp(commandBuffer: Handle, pipelineStage: number, queryPool: Handle, query: number): void;
  vkCmdExecuteCommands(commandBuffer: Handle, commandBufferCount: number, pCommandBuffers: ArrayLike<Handle> | null): void;
}

export const DEVICE_COMMANDS: Signatures<DeviceCommands> = {
  vkDestroyDevice: ["void","void *","void *"],
  vkGetDeviceQueue: ["void","void *","uint32_t","uint32_t","void *"],
  vkQueueSubmit: ["VkResult","void *","uint32_t","VkSubmitInfo *","void *"],
  vkCreateFence: ["VkResult","void *","VkFenceCreateInfo *","void *","void *"],
  vkDestroyFence: ["void","void *","void *","void *"],
  vkResetFences: ["VkResult","void *","uint32_t","void * *"],
  vkWaitForFences: ["VkResult","void *","uint32_t","void * *","uint32_t","uint64_t"],
  vkAllocateMemory: ["VkResult","void *","VkMemoryAllocateInfo *","void *","void *"],
  vkFreeMemory: ["void","void *","void *","void *"],
  vkMapMemory: ["VkResult","void *","void *","uint64_t","uint64_t","uint32_t","void *"],
  vkFlushMappedMemoryRanges: ["VkResult","void *","uint32_t","VkMappedMemoryRange *"],
  vkInvalidateMappedMemoryRanges: ["VkResult","void *","uint32_t","VkMappedMemoryRange *"],
  vkCreateBuffer: ["VkResult","void *","VkBufferCreateInfo *","void *","void *"],
  vkDestroyBuffer: ["void","void *","void *","void *"],
  vkGetBufferMemoryRequirements2: ["void","void *","VkBufferMemoryRequirementsInfo2 *","void *"],
  vkBindBufferMemory: ["VkResult","void *","void *","void *","uint64_t"],
  vkGetBufferDeviceAddress: ["uint64_t","void *","VkBufferDeviceAddressInfo *"],
  vkCreateBufferView: ["VkResult","void *","VkBufferViewCreateInfo *","void *","void *"],
  vkDestroyBufferView: ["void","void *","void *","void *"],
  vkCreateImage: ["VkResult","void *","VkImageCreateInfo *","void *","void *"],
  vkDestroyImage: ["void","void *","void *","void *"],
  vkGetImageMemoryRequirements2: ["void","void *","VkImageMemoryRequirementsInfo2 *","void *"],
  vkBindImageMemory: ["VkResult","void *","void *","void *","uint64_t"],
  vkCreateImageView: ["VkResult","void *","VkImageViewCreateInfo *","void *","void *"],
  vkDestroyImageView: ["void","void *","void *","void *"],
  vkCreateSampler: ["VkResult","void *","VkSamplerCreateInfo *","void *","void *"],
  vkDestroySampler: ["void","void *","void *","void *"],
  vkCreateShaderModule: ["VkResult","void *","VkShaderModuleCreateInfo *","void *","void *"],
  vkDestroyShaderModule: ["void","void *","void *","void *"],
  vkCreateComputePipelines: ["VkResult","void *","void *","uint32_t","VkComputePipelineCreateInfo *","void *","void *"],
  vkDestroyPipeline: ["void","void *","void *","void *"],
  vkGetPipelineExecutablePropertiesKHR: ["VkResult","void *","VkPipelineInfoKHR *","void *","void *"],
  vkGetPipelineExecutableStatisticsKHR: ["VkResult","void *","VkPipelineExecutableInfoKHR *","void *","void *"],
  vkGetPipelineExecutableInternalRepresentationsKHR: ["VkResult","void *","VkPipelineExecutableInfoKHR *","void *","void *"],
  vkCreatePipelineCache: ["VkResult","void *","VkPipelineCacheCreateInfo *","void *","void *"],
  vkGetPipelineCacheData: ["VkResult","void *","void *","void *","void *"],
  vkDestroyPipelineCache: ["void","void *","void *","void *"],
  vkCreatePipelineLayout: ["VkResult","void *","VkPipelineLayoutCreateInfo *","void *","void *"],
  vkDestroyPipelineLayout: ["void","void *","void *","void *"],
  vkCreateDescriptorSetLayout: ["VkResult","void *","VkDescriptorSetLayoutCreateInfo *","void *","void *"],
  vkDestroyDescriptorSetLayout: ["void","void *","void *","void *"],
  vkCreateDescriptorPool: ["VkResult","void *","VkDescriptorPoolCreateInfo *","void *","void *"],
  vkDestroyDescriptorPool: ["void","void *","void *","void *"],
  vkAllocateDescriptorSets: ["VkResult","void *","VkDescriptorSetAllocateInfo *","void *"],
  vkUpdateDescriptorSets: ["void","void *","uint32_t","VkWriteDescriptorSet *","uint32_t","VkCopyDescriptorSet *"],
  vkCreateQueryPool: ["VkResult","void *","VkQueryPoolCreateInfo *","void *","void *"],
  vkDestroyQueryPool: ["void","void *","void *","void *"],
  vkGetQueryPoolResults: ["VkResult","void *","void *","uint32_t","uint32_t","size_t","void *","uint64_t","uint32_t"],
  vkCreateCommandPool: ["VkResult","void *","VkCommandPoolCreateInfo *","void *","void *"],
  vkDestroyCommandPool: ["void","void *","void *","void *"],
  vkAllocateCommandBuffers: ["VkResult","void *","VkCommandBufferAllocateInfo *","void *"],
  vkBeginCommandBuffer: ["VkResult","void *","VkCommandBufferBeginInfo *"],
  vkEndCommandBuffer: ["VkResult","void *"],
  vkResetCommandBuffer: ["VkResult","void *","uint32_t"],
  vkCmdBindPipeline: ["void","void *","int32_t","void *"],
  vkCmdBindDescriptorSets: ["void","void *","int32_t","void *","uint32_t","uint32_t","void * *","uint32_t","uint32_t *"],
  vkCmdPushConstants: ["void","void *","void *","uint32_t","uint32_t","uint32_t","void *"],
  vkCmdDispatch: ["void","void *","uint32_t","uint32_t","uint32_t"],
  vkCmdDispatchBase: ["void","void *","uint32_t","uint32_t","uint32_t","uint32_t","uint32_t","uint32_t"],
  vkCmdCopyBuffer: ["void","void *","void *","void *","uint32_t","VkBufferCopy *"],
  vkCmdCopyBufferToImage: ["void","void *","void *","void *","int32_t","uint32_t","VkBufferImageCopy *"],
  vkCmdCopyImageToBuffer: ["void","void *","void *","int32_t","void *","uint32_t","VkBufferImageCopy *"],
  vkCmdFillBuffer: ["void","void *","void *","uint64_t","uint64_t","uint32_t"],
  vkCmdPipelineBarrier: ["void","void *","uint32_t","uint32_t","uint32_t","uint32_t","VkMemoryBarrier *","uint32_t","VkBufferMemoryBarrier *","uint32_t","VkImageMemoryBarrier *"],
  vkCmdResetQueryPool: ["void","void *","void *","uint32_t","uint32_t"],
  vkCmdWriteTimestamp: ["void","void *","int32_t","void *","uint32_t"],
  vkCmdExecuteCommands: ["void","void *","uint32_t","void * *"],
};
