using DxNode.Engine.Storage;

namespace DxNode.Engine.Safekeeping;

/// <summary>What has become of one table of a damaged database.</summary>
internal sealed class SalvageTally(Table table)
{
    public Table Table { get; } = table;

    public int Saved { get; set; }

    /// <summary>Of those saved, the rows whose checksums are lost.</summary>
    public int Unverified { get; set; }

    public int LostRows { get; set; }

    /// <summary>Rows that could be read, but are not what was saved.</summary>
    public int SetAside { get; set; }

    /// <summary>How many rows these held is not known.</summary>
    public int LostPages { get; set; }

    public int FromJournal { get; set; }

    public int FromCopy { get; set; }

    public bool IsWhole => LostRows + LostPages == 0;

    /// <returns>Null if there is nothing to tell.</returns>
    public string? Describe(string? copy)
    {
        string?[] parts =
        [
            Unverified > 0 ? $"{Unverified} of them without a checksum" : null,
            LostRows > 0 ? $"{LostRows} unreadable" : null,
            SetAside > 0 ? $"{SetAside} damaged and set aside" : null,
            LostPages > 0 ? $"an unknown number lost with {LostPages} of its pages" : null,
            FromJournal > 0 ? $"{FromJournal} brought back from the journal of saves" : null,
            FromCopy > 0 ? $"{FromCopy} brought back as they were in {copy}" : null,
        ];
        return parts.Any(part => part is not null)
            ? $"Rows of {Table.Name}: {Saved} saved, {string.Join(", ", parts.OfType<string>())}"
            : null;
    }
}
