namespace DxNode.Engine.Modules;

/// <summary>A file that a sysop edits.</summary>
/// <param name="Check">For <c>dxnode check</c>: reads it, and describes it or refuses.</param>
/// <param name="LoadCommand">What a reload runs for it. A file without one takes effect by itself.</param>
internal sealed record EditedFile(Func<string>? Check = null, string? LoadCommand = null)
{
    public static IEnumerable<EditedFile> CheckedBy(IEnumerable<Func<string>> checks) =>
        checks.Select(check => new EditedFile(check));
}
