namespace DxNode.Engine.Storage;

/// <summary>
/// The number of migrations that a database's header states. It does so twice, so that one wrong bit does not pass for a newer
/// version.
/// </summary>
/// <param name="Number">SQLite's user_version.</param>
/// <param name="Mark">SQLite's application_id: "DX" and the number again, or zero before the rows had checksums.</param>
internal readonly record struct StatedFormat(uint Number, uint Mark)
{
    private const uint LastReleasedUnmarked = 16;
    private const uint Absurd = 10_000;

    /// <summary>What the number ought to be, going by the mark.</summary>
    public uint Marked => Mark == 0 ? LastReleasedUnmarked : Mark & 0xFFFF;

    public bool IsDamaged => Mark != MarkOf(Number) && (Number > Migrations.Latest
        ? Number >= Absurd || uint.IsPow2(Number ^ Marked)
        : Mark != 0);

    public static uint MarkOf(long number) => 0x4458_0000 + (uint)number;

    public static StatedFormat Of(Sql sql) =>
        new((uint)sql.Number("PRAGMA user_version"), (uint)sql.Number("PRAGMA application_id"));
}
