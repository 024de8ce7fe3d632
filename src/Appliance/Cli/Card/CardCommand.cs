using DxNode.Appliance.Cli.Setup;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Card;

/// <summary><c>dxnode card</c>: checks a card's dxnode.txt, and with <c>--out</c> brings it into force.</summary>
internal static class CardCommand
{
    public static void Run(Options options, TextWriter output) => Run(options, output, "/");

    /// <param name="root">Where the file system starts, for a test.</param>
    public static void Run(Options options, TextWriter output, string root)
    {
        var path = options.File ?? throw new UsageException("card needs the name of a dxnode.txt.");
        var (folder, data, target) = (Path.GetDirectoryName(path)!, options.Data, options.Value("--out"));
        var card = new CardFile(TextFile.Read(path));
        var faults = new List<string>();
        void Try(Action step)
        {
            try
            {
                step();
            }
            catch (Exception fault) when (fault is RefusalException or IOException or UnauthorizedAccessException)
            {
                faults.Add(fault.Message);
            }
        }

        if (target is not null)
        {
            Try(() => CardBackup.RestoreIfFresh(folder, data, output));
        }

        TextFile? own = null;
        Try(() => own = OwnConfiguration(folder, data));
        var plan = new CardPlan(card, own, data, root);
        faults.AddRange(plan.Faults);
        if (target is not null)
        {
            Try(() => WriteFiles(plan, target));
        }

        if (faults.Count > 0)
        {
            throw new RefusalException(string.Join('\n', faults));
        }

        var configuration = Path.Combine(data, Configuration.FileName);
        if (target is null)
        {
            output.WriteLine(CheckCommand.Describe(Configuration.Parse(new TextFile(path, plan.Node.Text), data)));
        }
        else
        {
            // This runs as root, in a directory that the node may write.
            output.WriteLine(new FileInfo(configuration).LinkTarget is null
                ? ConfigurationFile.Write(configuration, plan.Node.Text)
                : throw new RefusalException($"{configuration} is a link; on a card it must be a file"));
        }
    }

    /// <summary>The one beside dxnode.txt, or else the node's, or else that of a backup from a system with the package.</summary>
    public static TextFile? OwnConfiguration(string folder, string data)
    {
        // Notepad adds .txt to a name, and Windows then hides that.
        var name = Configuration.FileName;
        string[] places = [$"{folder}/{name}", $"{folder}/{name}.txt", $"{data}/{name}", $"{data}/{name}.saved"];
        return places.Where(File.Exists).Select(path => TextFile.Read(path)).FirstOrDefault(file => file.Text.Trim().Length > 0);
    }

    private static void WriteFiles(CardPlan plan, string folder)
    {
        Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        foreach (var (name, text) in plan.Files)
        {
            File.WriteAllText(Path.Combine(folder, name), text);
        }
    }
}
