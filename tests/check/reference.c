/* SPDX-License-Identifier: MIT */

/* Holds the tables of docs/element.md to the real element. */

#include "core/picture/format.h"
#include "support/rig.h"

/* The table rows of a section that have code in them. */
static GPtrArray *
read_rows (const char *section)
{
  g_autofree char *page = NULL;
  g_autofree char *heading = g_strdup_printf ("## %s", section);
  GPtrArray *rows = g_ptr_array_new_with_free_func (g_free);
  gboolean inside = FALSE;

  fail_unless (g_file_get_contents (REFERENCE, &page, NULL, NULL));

  g_auto (GStrv) lines = g_strsplit (page, "\n", 0);

  for (char **line = lines; *line; line++) {
    if (g_str_has_prefix (*line, "## "))
      inside = g_str_equal (*line, heading);
    else if (inside && g_str_has_prefix (*line, "|") && strchr (*line, '`'))
      g_ptr_array_add (rows, g_strdup (*line));
  }
  return rows;
}

static void
expect_row (const GPtrArray *rows, const char *pattern)
{
  for (guint i = 0; i < rows->len; i++) {
    if (g_pattern_match_simple (pattern, rows->pdata[i]))
      return;
  }
  fail ("No row is like %s", pattern);
}

static char *
describe_values (GParamSpec *spec)
{
  if (G_IS_PARAM_SPEC_DOUBLE (spec))
    return g_strdup_printf ("%g to %g | %g",
        G_PARAM_SPEC_DOUBLE (spec)->minimum,
        G_PARAM_SPEC_DOUBLE (spec)->maximum,
        G_PARAM_SPEC_DOUBLE (spec)->default_value);
  if (G_IS_PARAM_SPEC_INT (spec))
    return g_strdup_printf ("%d to %d | %d", G_PARAM_SPEC_INT (spec)->minimum,
        G_PARAM_SPEC_INT (spec)->maximum,
        G_PARAM_SPEC_INT (spec)->default_value);
  if (G_IS_PARAM_SPEC_UINT (spec))
    return g_strdup_printf ("%u to %u | %u", G_PARAM_SPEC_UINT (spec)->minimum,
        G_PARAM_SPEC_UINT (spec)->maximum,
        G_PARAM_SPEC_UINT (spec)->default_value);
  if (G_IS_PARAM_SPEC_BOOLEAN (spec))
    return g_strdup_printf ("true, false | %s",
        G_PARAM_SPEC_BOOLEAN (spec)->default_value ? "true" : "false");
  if (!G_IS_PARAM_SPEC_ENUM (spec))
    return g_strdup (
        G_IS_PARAM_SPEC_STRING (spec) ? "text | unset" : "structure |");

  GEnumClass *values = G_PARAM_SPEC_ENUM (spec)->enum_class;
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < values->n_values; i++)
    g_string_append_printf (
        text, "%s%s", i ? ", " : "", values->values[i].value_nick);
  g_string_append_printf (text, " | %s",
      g_enum_get_value (values, G_PARAM_SPEC_ENUM (spec)->default_value)
          ->value_nick);
  return g_string_free (text, FALSE);
}

GST_START_TEST (properties_are_as_described)
{
  g_autoptr (Rig) rig = rig_new (" ");
  g_autoptr (GPtrArray) rows = read_rows ("Properties");
  guint count, own = 0;
  g_autofree GParamSpec **specs = g_object_class_list_properties (
      G_OBJECT_GET_CLASS (rig->element), &count);

  for (guint i = 0; i < count; i++) {
    if (specs[i]->owner_type != G_OBJECT_TYPE (rig->element))
      continue;

    g_autofree char *values = describe_values (specs[i]);
    g_autofree char *pattern =
        g_strdup_printf ("| `%s` | %s | %s | *", specs[i]->name, values,
            specs[i]->flags & GST_PARAM_MUTABLE_PLAYING     ? "playing"
                : specs[i]->flags & GST_PARAM_MUTABLE_READY ? "ready"
                                                            : "never");

    expect_row (rows, pattern);
    own++;
  }
  fail_unless_equals_int (rows->len, own);
}
GST_END_TEST;

GST_START_TEST (formats_are_as_described)
{
  g_autoptr (GPtrArray) rows = read_rows ("Formats");
  guint count = 0, ticks = 0;

  for (; nis_format_nth (count); count++) {
    g_autofree char *pattern =
        g_strdup_printf ("*`%s`*", nis_format_nth (count)->name);

    expect_row (rows, pattern);
  }
  for (guint i = 0; i < rows->len; i++) {
    for (const char *c = rows->pdata[i]; *c; c++)
      ticks += *c == '`';
  }
  fail_unless_equals_int (ticks / 2, count);
}
GST_END_TEST;

GST_START_TEST (stats_are_as_described)
{
  g_autoptr (Rig) rig = rig_new (" ");
  g_autoptr (GPtrArray) rows = read_rows ("Stats");
  g_autoptr (GstStructure) stats = NULL;

  g_object_get (rig->element, "stats", &stats, NULL);
  fail_unless_equals_int (rows->len, gst_structure_n_fields (stats));
  for (guint i = 0; i < rows->len; i++) {
    g_autofree char *pattern =
        g_strdup_printf ("| `%s` |*", gst_structure_nth_field_name (stats, i));

    expect_row (rows, pattern);
  }
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_test (tests, properties_are_as_described);
  tcase_add_test (tests, formats_are_as_described);
  tcase_add_test (tests, stats_are_as_described);
}
