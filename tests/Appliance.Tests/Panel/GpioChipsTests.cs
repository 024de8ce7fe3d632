using DxNode.Appliance.Panel.Hardware;

namespace DxNode.Appliance.Tests.Panel;

[TestClass]
public sealed class GpioChipsTests
{
    [TestMethod]
    [DataRow("gpio-brcmstb shut pinctrl-rp1", null, "2")]
    [DataRow("other another", null, "0")]
    [DataRow("pinctrl-bcm2711 other", 1, "1")]
    [DataRow("other shut", null, "gpiochip1 cannot be opened: Permission denied")]
    [DataRow("pinctrl-bcm2711 shut", 1, "gpiochip1 cannot be opened: Permission denied")]
    [DataRow("other", 4, "There is no gpiochip4")]
    public void AChipThatStaysShutMattersOnlyIfItMayBeTheOne(string labels, int? wanted, string outcome)
    {
        using var devices = new ScratchDirectory();
        labels.Split(' ').Index().ToList().ForEach(chip => devices.Write($"gpiochip{chip.Index}", chip.Item));
        int Choose() => GpioChips.Choose(
            wanted, devices.Path,
            path => File.ReadAllText(path) is not "shut" and var label ? label : throw new UnauthorizedAccessException());

        Assert.EndsWith(outcome, outcome.Length == 1 ? $"{Choose()}" : Assert.Throws<IOException>(() => Choose()).Message);
    }

    [TestMethod]
    public void AFileThatIsNoChipIsRefusedBeforeTheLibrarySeesIt()
    {
        using var devices = new ScratchDirectory();
        devices.Write("gpiochip0", "");
        Assert.Contains("Inappropriate ioctl", Assert.Throws<IOException>(() => GpioChips.Choose(null, devices.Path)).Message);
    }
}
