using DxNode.Appliance.Panel.Hardware;

namespace DxNode.Appliance.Tests.Panel;

[TestClass]
public sealed class DisplayTests
{
    private readonly ModelBoard board = new(() => default);

    [TestMethod]
    [DataRow("ssd1306-128x64", 64, 0x12)]
    [DataRow("ssd1306-128x32", 32, 0x02)]
    public void AnOledIsSetUpForItsHeightAndShowsUprightLettersDownToItsLastRow(string name, int height, int comPins)
    {
        var (chip, last) = (new ModelSsd1306(), (height / 8) - 1);
        using var display = Open(name, chip);
        display.Show([.. Enumerable.Repeat("", last), "F7"]);
        Assert.AreEqual((true, height, comPins), (chip.IsOn, chip.Height, chip.ComPins));
        Assert.AreEqual(
            """
            #####.#####.
            #.........#.
            #........#..
            ####....#...
            #......#....
            #......#....
            #......#....
            ............
            """,
            chip.Picture(last, 12));
        Assert.DoesNotContain("#", string.Concat(Enumerable.Range(0, last).Select(row => chip.Picture(row, 128))));
    }

    [TestMethod]
    [DataRow(false, null)]
    [DataRow(true, null)]
    [DataRow(true, 0x40)]
    public void AnLcdComesUpFromAnyStateAndGetsOnlyWhatItCanShow(bool isFourBit, int? highNibble)
    {
        var chip = new ModelHd44780 { IsFourBit = isFourBit, HighNibble = highNibble };
        using var display = Open("hd44780-20x4", chip);
        display.Show(["GB7DUT", "a row that is far too long", "bell\a", "é"]);
        Assert.AreEqual("GB7DUT|a row that is far to|bell?|e", string.Join('|', chip.Rows(20, 4).Select(row => row.TrimEnd())));
    }

    [TestMethod]
    public void OnlyChangedRowsCrossTheBus()
    {
        using var display = Open("ssd1306-128x64", new ModelSsd1306());
        display.Show(["GB7DUT", "Users 1"]);
        var before = board.BytesOnBus;
        display.Show(["GB7DUT", "Users 2"]);
        Assert.IsInRange(128, 140, board.BytesOnBus - before);
    }

    private TextDisplay Open(string name, IModelChip chip)
    {
        board.Chips[0x3C] = chip;
        return TextDisplay.Open(DisplayModel.ByName[name], board.OpenI2c(1, 0x3C));
    }
}
