using System.Text;
using DxNode.Fuzz.Targets;

namespace DxNode.Fuzz;

/// <summary>Something that reads bytes from outside. Whatever <see cref="Run"/> throws is a finding.</summary>
public abstract class Target : IDisposable
{
    public static IReadOnlyDictionary<string, Func<Target>> All { get; } = new Dictionary<string, Func<Target>>
    {
        ["kiss"] = () => new KissTarget(),
        ["ax25"] = () => new Ax25Target(),
        ["xid"] = () => new XidTarget(),
        ["netrom"] = () => new NetRomTarget(),
        ["modems"] = () => new ModemTarget(),
        ["packlink"] = () => new PackedLinkTarget(),
        ["packcast"] = () => new PackedBroadcastTarget(),
        ["telnet"] = () => new TelnetTarget(),
        ["keys"] = () => new KeyTarget(),
        ["web"] = () => new WebTarget(),
        ["pc"] = () => new SentenceTarget(),
        ["commands"] = () => new CommandTarget(),
        ["filters"] = () => new FilterTarget(),
        ["edited"] = () => new EditedFileTarget(),
        ["imported"] = () => new ImportedFileTarget(),
        ["stored"] = () => new StoredFileTarget(),
    };

    public abstract IEnumerable<byte[]> Seeds { get; }

    public abstract void Run(byte[] input);

    public virtual void Dispose() => GC.SuppressFinalize(this);

    /// <summary>The seeds in a file of the folder Seeds, where a line of four dashes parts them.</summary>
    protected static IEnumerable<byte[]> Written(string name)
    {
        using var reader = new StreamReader(typeof(Target).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().Split("----\n").Select(Encoding.UTF8.GetBytes);
    }

    /// <summary>The node catches what a command or a write throws, so the log is where such a fault shows.</summary>
    protected internal static void CheckLog(List<string> log)
    {
        var fault = log.Find(line => line.Contains("\n   at "));
        log.Clear();
        Assert.IsNull(fault, fault);
    }
}
