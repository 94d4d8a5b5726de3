/* SPDX-License-Identifier: MIT */

#include "element/allocation.h"

#include <gst/allocators/gstdmabuf.h>

#include "video/debug.h"
#include "video/meta.h"

/* A cache line, so that the kernels' vectors do not straddle two. */
#define ALIGNMENT 64

/* What a pool is asked to give. */
typedef struct {
  GstCaps *caps;
  GstNisStream stream;
  guint size, min, max;
  GstAllocator *allocator;
  GstAllocationParams params;
  gboolean with_meta;
} Order;

static gboolean
order_init (Order *order, GstQuery *query, GError **error)
{
  *order = (Order){ .params.align = ALIGNMENT - 1 };
  gst_query_parse_allocation (query, &order->caps, NULL);
  if (!order->caps)
    return NIS_FAIL (
        error, CORE, NEGOTIATION, "The allocation query has no caps");
  if (!gst_nis_stream_from_caps (&order->stream, order->caps, error))
    return FALSE;
  order->size = (guint) order->stream.info.size;
  return TRUE;
}

static void
order_clear (Order *order)
{
  gst_clear_object (&order->allocator);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Order, order_clear)

/* A pool's own allocator is kept unless @order names one. */
static gboolean
configure (GstBufferPool *pool, const Order *order)
{
  GstStructure *config = gst_buffer_pool_get_config (pool);
  GstAllocator *own = NULL;

  gst_buffer_pool_config_get_allocator (config, &own, NULL);

  g_autoptr (GstAllocator) allocator = order->allocator
      ? gst_object_ref (order->allocator)
      : own ? gst_object_ref (own)
            : NULL;

  gst_buffer_pool_config_set_params (
      config, order->caps, order->size, order->min, order->max);
  gst_buffer_pool_config_set_allocator (config, allocator, &order->params);
  if (order->with_meta)
    gst_buffer_pool_config_add_option (
        config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  if (gst_buffer_pool_set_config (pool, config))
    return TRUE;

  /* The pool may have made changes that we can accept. */
  config = gst_buffer_pool_get_config (pool);
  if (gst_buffer_pool_config_validate_params (
          config, order->caps, order->size, order->min, order->max))
    return gst_buffer_pool_set_config (pool, config);
  gst_structure_free (config);
  return FALSE;
}

static GstBufferPool *
make_own_pool (GstNisEngine *engine, const Order *order)
{
  const GstNisMemory memory = order->stream.storage.memory;
  g_autoptr (GstBufferPool) pool = gst_nis_engine_make_pool (engine, memory);

  if (!pool && memory == GST_NIS_MEMORY_SYSTEM)
    pool = gst_video_buffer_pool_new ();
  if (pool && configure (pool, order))
    return g_steal_pointer (&pool);
  return NULL;
}

gboolean
gst_nis_allocation_propose (
    GstNisEngine *engine, GstQuery *downstream, GstQuery *query, GError **error)
{
  g_auto (Order) order = { 0 };

  if (!order_init (&order, query, error))
    return FALSE;

  /* Producers of the other kinds of memory bring their own. */
  g_autoptr (GstBufferPool) pool =
      order.stream.storage.memory == GST_NIS_MEMORY_SYSTEM
      ? make_own_pool (engine, &order)
      : NULL;

  if (pool) {
    g_autoptr (GstStructure) config = gst_buffer_pool_get_config (pool);
    GstAllocator *allocator = NULL;

    gst_buffer_pool_config_get_allocator (config, &allocator, NULL);
    gst_query_add_allocation_pool (query, pool, order.size, 0, 0);
    gst_query_add_allocation_param (query, allocator, &order.params);
  }

  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  /* Elements that draw in system memory ignore a crop, so there it is best done
   * at once. A device's memory can be cropped in no other way. */
  if (order.stream.storage.memory != GST_NIS_MEMORY_SYSTEM)
    gst_query_add_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL);
  for (guint i = 0; i < gst_query_get_n_allocation_metas (downstream); i++) {
    const GstStructure *params;
    const GType api =
        gst_query_parse_nth_allocation_meta (downstream, i, &params);

    if (gst_nis_meta_is_carried (api))
      gst_query_add_allocation_meta (query, api, params);
  }
  return TRUE;
}

/* Elements offer such a pool by default, and lose nothing if ours is used. */
static gboolean
is_ordinary (GstBufferPool *pool)
{
  g_autoptr (GstStructure) config = gst_buffer_pool_get_config (pool);
  GstAllocator *allocator = NULL;

  gst_buffer_pool_config_get_allocator (config, &allocator, NULL);
  return G_OBJECT_TYPE (pool) == GST_TYPE_VIDEO_BUFFER_POOL && !allocator &&
      !gst_buffer_pool_config_has_option (
          config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
}

/* Nothing but a buffer tells what kind of memory a pool has. */
static gboolean
gives (GstBufferPool *pool, GstNisMemory memory)
{
  GstBufferPoolAcquireParams at_once = {
    .flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT
  };
  GstBuffer *buffer = NULL;
  gboolean suits = FALSE;

  if (memory == GST_NIS_MEMORY_SYSTEM)
    return TRUE;
  if (gst_buffer_pool_set_active (pool, TRUE) &&
      gst_buffer_pool_acquire_buffer (pool, &buffer, &at_once) == GST_FLOW_OK &&
      gst_buffer_n_memory (buffer) > 0) {
    GstMemory *first = gst_buffer_peek_memory (buffer, 0);

    suits = memory == GST_NIS_MEMORY_DMABUF
        ? gst_is_dmabuf_memory (first)
        : gst_memory_is_type (first, "VulkanImage");
  }
  gst_clear_buffer (&buffer);
  if (!suits)
    gst_buffer_pool_set_active (pool, FALSE);
  return suits;
}

/* Adds what downstream asks for to @order, and returns its pool if it has one.
 */
static GstBufferPool *
read_query (Order *order, GstQuery *query)
{
  GstBufferPool *pool = NULL;
  guint size = 0;

  order->with_meta =
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  if (gst_query_get_n_allocation_params (query) > 0)
    gst_query_parse_nth_allocation_param (
        query, 0, &order->allocator, &order->params);
  if (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (
        query, 0, &pool, &size, &order->min, &order->max);
  order->params.align |= ALIGNMENT - 1;
  order->size = MAX (order->size, size);

  if (order->allocator &&
      g_strcmp0 (order->allocator->mem_type, GST_ALLOCATOR_SYSMEM) == 0)
    gst_clear_object (&order->allocator);
  if (pool && !order->allocator && is_ordinary (pool))
    gst_clear_object (&pool);
  return pool;
}

gboolean
gst_nis_allocation_decide (
    GstNisEngine *engine, GstQuery *query, GError **error)
{
  g_auto (Order) order = { 0 };

  if (!order_init (&order, query, error))
    return FALSE;

  const GstNisMemory memory = order.stream.storage.memory;
  g_autoptr (GstBufferPool) pool = read_query (&order, query);

  if (!pool || !configure (pool, &order) || !gives (pool, memory)) {
    gst_clear_object (&pool);
    if (order.allocator &&
        GST_OBJECT_FLAG_IS_SET (
            order.allocator, GST_ALLOCATOR_FLAG_CUSTOM_ALLOC))
      gst_clear_object (&order.allocator);
    pool = make_own_pool (engine, &order);
  }
  if (!pool) {
    return NIS_FAIL (error, RESOURCE, SETTINGS,
        "Downstream wants %s but offers no pool of it, and the back end cannot "
        "make one. Allow system memory",
        gst_nis_memory_name (memory));
  }

  if (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_set_nth_allocation_pool (
        query, 0, pool, order.size, order.min, order.max);
  else
    gst_query_add_allocation_pool (
        query, pool, order.size, order.min, order.max);
  return TRUE;
}
