namespace DxNode.Engine.Text;

/// <summary>Counts things in English, for the sysop. A message for the catalogue must be one whole sentence instead.</summary>
public static class Plural
{
    /// <summary><c>1 line</c>, <c>2 lines</c>.</summary>
    /// <param name="many">The plural, where an s does not make it.</param>
    public static string Of(long count, string one, string? many = null) => $"{count} {(count == 1 ? one : many ?? one + "s")}";
}
