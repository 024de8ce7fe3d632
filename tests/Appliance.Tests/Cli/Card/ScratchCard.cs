using DxNode.Appliance.Cli;
using DxNode.Appliance.Cli.Card;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tests.Cli.Card;

/// <summary>A card's FAT partition, data directory and /run as folders, on a machine that looks like a Pi.</summary>
internal sealed class ScratchCard : IDisposable
{
    public ScratchCard()
    {
        Folder.Write("boot/dxnode.txt", CardFile.Template.Text);
        Folder.Write("sys/class/tty/console/active", "tty0 ttyS1\n");
        Folder.Write("sys/class/gpio/gpiochip566/label", "raspberrypi-exp-gpio\n");
        Folder.Write("sys/class/gpio/gpiochip566/base", "566\n");
        Folder.Write("sys/class/gpio/gpiochip512/label", "pinctrl-bcm2835\n");
        Folder.Write("sys/class/gpio/gpiochip512/base", "512\n");
        Directory.CreateDirectory(Data);
    }

    public ScratchDirectory Folder { get; } = new();

    public string Settings => Folder.File("boot/dxnode.txt");

    public string Data => Folder.File("data");

    public string Toml => Folder.File("data/dxnode.toml");

    public Configuration Configuration => Configuration.Load(Toml, Data);

    public string[] Services => [.. Directory.GetFiles(Folder.File("run")).Select(path => Path.GetFileName(path)).Order()];

    public string Service(string name) => File.ReadAllText(Folder.File($"run/{name}"));

    /// <summary>Writes dxnode.txt from lines with | between them, and starts.</summary>
    public string Start(string lines)
    {
        File.WriteAllText(Settings, lines.Replace('|', '\n'));
        return Start();
    }

    /// <returns>The faults, without the folder's name.</returns>
    public string Start()
    {
        Directory.Delete(Directory.CreateDirectory(Folder.File("run")).FullName, recursive: true);
        try
        {
            CardCommand.Run(OptionsFor(Folder.File("run")), TextWriter.Null, Folder.Path);
            return "";
        }
        catch (RefusalException fault)
        {
            return fault.Message.Replace(Folder.Path + "/", "");
        }
    }

    public string Answer(params string[] answers)
    {
        using var output = new StringWriter();
        CardQuestions.Run(OptionsFor(Settings), new StringReader(string.Join('\n', answers) + "\n"), output, Folder.Path);
        return $"{output}";
    }

    public void Dispose() => Folder.Dispose();

    private Options OptionsFor(string target) => new([Settings, "--data", Data, "--out", target], ["--data", "--out"], true);
}
