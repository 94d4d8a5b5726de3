/* SPDX-License-Identifier: MIT */

#include "spy/spy.h"

#include <dlfcn.h>
#include <string.h>

#include "spy/hooks.h"
#include "spy/layer.h"

Spy spy = { .failure = VK_ERROR_OUT_OF_DEVICE_MEMORY };

/* clang-format off */
#define AS_HOOK(name, parameters, arguments) { "vk" #name, (PFN_vkVoidFunction) spy_##name },
#define AS_WRAPPER(name, parameters, arguments) \
  VkResult spy_##name parameters \
  { \
    return FAILS (name) ? spy.failure : NEXT (name) arguments; \
  }
/* clang-format on */

Hook hooks[N_HOOKS] = { ALL_FUNCTIONS (AS_HOOK) };

static GMutex lock;
static GHashTable *messengers;

gboolean
count_and_decide (int index)
{
  const int call = g_atomic_int_add (&spy.fallible_calls, 1) + 1;

  g_atomic_int_inc (&hooks[index].calls);
  if ((call < spy.fail_at || call - spy.fail_at >= spy.n_failures) &&
      g_strcmp0 (spy.failing_function, hooks[index].name) != 0)
    return FALSE;
  spy.failed = hooks[index].name;
  return TRUE;
}

int
spy_count (const char *prefix)
{
  int calls = 0;

  for (int i = 0; i < N_HOOKS; i++) {
    if (g_str_has_prefix (hooks[i].name, prefix))
      calls += g_atomic_int_get (&hooks[i].calls);
  }
  return calls;
}

PLAIN_FUNCTIONS (AS_WRAPPER)

static VkBool32
on_message (VkDebugUtilsMessageSeverityFlagBitsEXT severity,
    VkDebugUtilsMessageTypeFlagsEXT types,
    const VkDebugUtilsMessengerCallbackDataEXT *data, void *user_data)
{
  /* The loader reports the failures that this layer makes up. */
  if (spy.failed && types == VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT &&
      strstr (data->pMessage, "Failed to create device chain"))
    return VK_FALSE;
  if (!spy.quiet)
    g_printerr ("%s\n", data->pMessage);
  g_atomic_int_inc (&spy.messages);
  return VK_FALSE;
}

static VkResult
listen (VkInstance instance)
{
  const VkDebugUtilsMessengerCreateInfoEXT info = {
    .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
    .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
        VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
    .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT |
        VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT |
        VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
    .pfnUserCallback = on_message,
  };
  const PFN_vkCreateDebugUtilsMessengerEXT create =
      (PFN_vkCreateDebugUtilsMessengerEXT) NEXT (GetInstanceProcAddr) (
          instance, "vkCreateDebugUtilsMessengerEXT");
  VkDebugUtilsMessengerEXT *messenger = g_new0 (VkDebugUtilsMessengerEXT, 1);

  g_mutex_lock (&lock);
  if (!messengers)
    messengers = g_hash_table_new (NULL, NULL);
  g_hash_table_insert (messengers, instance, messenger);
  g_mutex_unlock (&lock);
  return create (instance, &info, NULL, messenger);
}

/* Or the functions in the table would go with the first instance. */
static void
keep_loaded (PFN_vkVoidFunction function)
{
  Dl_info library;

  if (dladdr ((void *) function, &library))
    dlopen (library.dli_fname, RTLD_LAZY | RTLD_NODELETE);
}

VkResult
spy_CreateInstance (const VkInstanceCreateInfo *info,
    const VkAllocationCallbacks *allocator, VkInstance *instance)
{
  const VkValidationFeatureEnableEXT synchronization =
      VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
  const VkValidationFeaturesEXT features = {
    .sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
    .pNext = info->pNext,
    .enabledValidationFeatureCount = !spy.no_synchronization_checks,
    .pEnabledValidationFeatures = &synchronization,
  };
  g_autofree const char **extensions =
      g_new (const char *, info->enabledExtensionCount + 1);
  VkInstanceCreateInfo own = *info;

  if (FAILS (CreateInstance))
    return spy.failure;

  for (uint32_t i = 0; i < info->enabledExtensionCount; i++)
    extensions[i] = info->ppEnabledExtensionNames[i];
  extensions[own.enabledExtensionCount++] = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
  own.ppEnabledExtensionNames = extensions;
  own.pNext = &features;

  hooks[INDEX_GetInstanceProcAddr].next =
      (PFN_vkVoidFunction) layer_follow_instance_link (info);
  hooks[INDEX_CreateInstance].next =
      NEXT (GetInstanceProcAddr) (NULL, "vkCreateInstance");

  keep_loaded (hooks[INDEX_GetInstanceProcAddr].next);

  const VkResult result = NEXT (CreateInstance) (&own, allocator, instance);

  if (result != VK_SUCCESS)
    return result;
  g_atomic_int_inc (&spy.live_instances);
  hooks[INDEX_CreateDevice].next =
      NEXT (GetInstanceProcAddr) (*instance, "vkCreateDevice");
  return listen (*instance);
}

void
spy_DestroyInstance (
    VkInstance instance, const VkAllocationCallbacks *allocator)
{
  const PFN_vkDestroyDebugUtilsMessengerEXT destroy =
      (PFN_vkDestroyDebugUtilsMessengerEXT) NEXT (GetInstanceProcAddr) (
          instance, "vkDestroyDebugUtilsMessengerEXT");

  g_mutex_lock (&lock);
  g_autofree VkDebugUtilsMessengerEXT *messenger =
      g_hash_table_lookup (messengers, instance);
  g_hash_table_remove (messengers, instance);
  g_mutex_unlock (&lock);

  destroy (instance, *messenger, NULL);
  NEXT (DestroyInstance) (instance, allocator);
  g_atomic_int_add (&spy.live_instances, -1);
}

VkResult
spy_CreateDevice (VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
    const VkAllocationCallbacks *allocator, VkDevice *device)
{
  if (FAILS (CreateDevice))
    return spy.failure;

  hooks[INDEX_GetDeviceProcAddr].next =
      (PFN_vkVoidFunction) layer_follow_device_link (info);

  const VkResult result =
      NEXT (CreateDevice) (physical, info, allocator, device);

  g_atomic_int_add (&spy.live_devices, result == VK_SUCCESS);
  return result;
}

/* Validation reports here each object that was not destroyed. */
void
spy_DestroyDevice (VkDevice device, const VkAllocationCallbacks *allocator)
{
  NEXT (DestroyDevice) (device, allocator);
  g_atomic_int_add (&spy.live_devices, -1);
}

VkResult
spy_CreateShaderModule (VkDevice device, const VkShaderModuleCreateInfo *info,
    const VkAllocationCallbacks *allocator, VkShaderModule *module)
{
  static const char extension[] = "SPV_KHR_integer_dot_product";

  if (memmem (info->pCode, info->codeSize, extension, sizeof extension))
    g_atomic_int_inc (&spy.with_dot_products);
  return FAILS (CreateShaderModule)
      ? spy.failure
      : NEXT (CreateShaderModule) (device, info, allocator, module);
}

VkResult
spy_CreateComputePipelines (VkDevice device, VkPipelineCache cache,
    uint32_t count, const VkComputePipelineCreateInfo *infos,
    const VkAllocationCallbacks *allocator, VkPipeline *pipelines)
{
  const VkSpecializationInfo *specs = infos->stage.pSpecializationInfo;

  wait_for_compiler ();
  if (specs)
    memcpy (spy.specs, specs->pData, MIN (specs->dataSize, sizeof spy.specs));
  if (FAILS (CreateComputePipelines))
    return spy.failure;
  return NEXT (CreateComputePipelines) (
      device, cache, count, infos, allocator, pipelines);
}

void
spy_CmdPipelineBarrier (VkCommandBuffer commands, VkPipelineStageFlags from,
    VkPipelineStageFlags to, VkDependencyFlags flags, uint32_t n_memory,
    const VkMemoryBarrier *memory, uint32_t n_buffers,
    const VkBufferMemoryBarrier *buffers, uint32_t n_images,
    const VkImageMemoryBarrier *images)
{
  VkImageMemoryBarrier layout_only;

  if (n_images == 1 &&
      (images->srcAccessMask & images->dstAccessMask &
          VK_ACCESS_SHADER_WRITE_BIT))
    g_atomic_int_inc (&spy.barriers_between_writes);

  /* With its layout change kept, only the synchronization checks can object. */
  if (spy.drop_barriers && n_images == 1) {
    layout_only = *images;
    layout_only.srcAccessMask = layout_only.dstAccessMask = 0;
    images = &layout_only;
  }
  NEXT (CmdPipelineBarrier)
  (commands, from, to, flags, n_memory, memory, n_buffers, buffers, n_images,
      images);
}

static PFN_vkVoidFunction
intercept (const char *name, PFN_vkVoidFunction next)
{
  for (int i = 0; next && i < N_HOOKS; i++) {
    if (g_str_equal (name, hooks[i].name)) {
      if (!hooks[i].next)
        hooks[i].next = next;
      return hooks[i].own;
    }
  }
  return next;
}

PFN_vkVoidFunction
spy_GetInstanceProcAddr (VkInstance instance, const char *name)
{
  if (g_str_equal (name, "vkCreateInstance"))
    return hooks[INDEX_CreateInstance].own;
  if (g_str_equal (name, "vkCreateDevice"))
    return hooks[INDEX_CreateDevice].own;
  if (!instance || !hooks[INDEX_GetInstanceProcAddr].next)
    return NULL;
  return intercept (name, NEXT (GetInstanceProcAddr) (instance, name));
}

PFN_vkVoidFunction
spy_GetDeviceProcAddr (VkDevice device, const char *name)
{
  return intercept (name, NEXT (GetDeviceProcAddr) (device, name));
}

LAYER_DEFINE (spy_GetInstanceProcAddr, spy_GetDeviceProcAddr)
